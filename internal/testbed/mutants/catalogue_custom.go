package main

func init() {
	const pkg, run, stack = "./examples/custom", "^TestPushAndPop$", "examples/custom/stack.go"
	register(
		mutant{
			name: "custom: a ghost edge left out", pkg: pkg, run: run, want: "INV_LIN",
			edits: []edit{{"examples/custom/ghost.go", "g.w.Order(g.last, r.event.call)", ""}},
		},
		mutant{
			name: "custom: a request published without CAS", pkg: pkg, run: run, want: "livelock",
			edits: []edit{{stack, "if s.published.CompareAndSwap(r.next, r) {", "if s.published.Store(r); true {"}},
		},
	)
}

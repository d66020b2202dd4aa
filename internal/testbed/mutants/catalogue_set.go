package main

func init() {
	const list, rules = "optset/list.go", "abshist/internal/setcheck/rules.go"
	const validation = "return p.next.Load() == c && !p.marked.Load()"
	set := func(name, script, want string, edits ...edit) mutant {
		return mutant{name: "optset: " + name, pkg: "./optset", run: "^TestEverySchedule$/^" + script + "$", want: want, edits: edits}
	}
	register(
		set("no validation of p.next", "same-gap", "not neighbours",
			edit{list, validation, "return !p.marked.Load()"}),
		set("no validation of p.marked", "insert-after-removed", "marked or removed",
			edit{list, validation, "return p.next.Load() == c"}),
		set("a marked hint trusted as a start", "stale-hint", "livelock",
			edit{"optset/index.go", "n != nil && !n.marked.Load()", "n != nil"}),
		set("a marked hint trusted as an answer", "stale-hint", "acyclic",
			edit{"optset/set.go", "_, c, found := s.locate(s.find(k), k)", `
				at := s.find(k)
				c, found := at.hint(), true
				if c == nil || !at.exact {
					_, c, found = s.locate(at, k)
				}`}),
		set("a ghost edge left out", "paper", "INV_LIN",
			edit{rules, "w.Order(c, after)", ""}),
		set("the printed ghost rule", "counter-example", "INV_LIN",
			edit{rules, "	w.Complete(c, result)\n	w.Order(before, c)\n	w.Order(c, after)", `
				k := c.state
				w.Complete(c, result)
				w.Order(before, c)
				for _, e := range slices.Concat(k.updates, k.reads, k.pendings) {
					if e != c && !w.before(e, c) {
						w.Order(c, e)
					}
				}`}),
	)
}

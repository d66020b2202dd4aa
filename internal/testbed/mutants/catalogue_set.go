package main

func init() {
	const list, rules = "optset/list.go", "abshist/internal/setcheck/rules.go"
	const index, ordered, iterate = "optset/index.go", "optset/ordered.go", "optset/iterate.go"
	const validation = "return p.next.Load() == c && !p.marked.Load()"
	set := func(name, script, want string, edits ...edit) mutant {
		return mutant{
			name: "optset: " + name, pkg: "./optset", run: "^TestEverySchedule$/^" + script + "$", want: want, edits: edits,
			testFiles: []string{"explore_test.go", "helpers_test.go"},
		}
	}
	register(
		set("no validation of p.next", "same-gap", "not neighbours",
			edit{list, validation, "return !p.marked.Load()"}),
		set("no validation of p.marked", "insert-after-removed", "marked or removed",
			edit{list, validation, "return p.next.Load() == c"}),
		set("the leaf before not locked", "across-leaves", "",
			edit{"optset/claim.go", "at.below() == 0 && lo != nil {", "false && lo != nil {"},
			edit{"optset/claim.go", "(cl.below() != 0 || cl.previous.leaf != nil || l.lo.Load() == nil) && ", ""}),
		set("a leaf's narrowed bounds ignored", "extend-up", "",
			edit{index, "return hi == nil || at.above() != 0 ||", "return true || hi == nil ||"}),
		set("a merged leaf left in its branch", "merge-below", "",
			edit{"optset/branch.go", "l == first || l == last", "l == last"}),
		set("a link added above a stale bound", "split-an-heir", "",
			edit{"optset/branch.go", " || last > 0 && b.leaves[last-1].Load() == l", ""}),
		set("a sleeper misses its bell", "same-gap", "deadlock",
			edit{"optset/lock.go", "l.bell.Store(bell); l.load()&locked != 0", "l.bell.Store(bell); true"}),
		set("a marked hint trusted as a start", "floor", "abshist: result",
			edit{list, "return !marked", "return true || !marked"}),
		set("Contains trusts an exact hint", "stale-hint", "acyclic",
			edit{"optset/set.go", "_, c, found := s.locate(walk[K]{}, s.rank.find(s.root.Load(), nil, k), below(k))", `
				at := s.find(below(k))
				_, c, found := s.locate(walk[K]{}, at, below(k))
				if at.exact && !found {
					c = at.leaf.slot(at.rank).hint.Load()
					found = c != nil
				}`}),
		set("Ceiling trusts an exact hint", "ceiling", "abshist: result",
			edit{ordered, "_, c, _ := s.locate(e.walk(), s.find(below(k)), below(k))", `
				at := s.find(below(k))
				_, c, _ := s.locate(e.walk(), at, below(k))
				if hint := at.leaf.slot(at.rank).hint.Load(); at.exact && hint != nil {
					c = hint
				}`}),
		set("Floor passes over its own key", "floor", "abshist: result",
			edit{ordered, "s.lastBelow(e.walk(), above(k))", "s.lastBelow(e.walk(), below(k))"}),
		set("Floor starts above its key", "floor", "INV_LIN",
			edit{ordered, "s.lastBelow(e.walk(), above(k))", "s.lastBelow(e.walk(), top[K]())"}),
		set("Min trusts the first hint", "ends", "abshist: result",
			edit{ordered, "s.keyOf(s.next(e.walk(), s.head))", "s.keyOf(cmp.Or(s.first.Load().slot(0).hint.Load(), s.next(e.walk(), s.head)))"},
			edit{ordered, `"math/bits"`, `"cmp"; "math/bits"`}),
		set("Max stops at its hint", "ends", "abshist: result",
			edit{ordered, "s.keyOf(s.lastBelow(e.walk(), top[K]()))", "s.keyOf(s.startBelow(e.walk(), s.find(top[K]()), top[K]()))"}),
		set("PopMin takes a key that is no longer first", "pop-min", "INV_LIN",
			edit{ordered, "if s.unlink(e, at, s.head, c, anywhere) {", `
				at = s.find(below(c.key))
				if p, n, _ := s.locate(walk[K]{}, at, below(c.key)); n == c && s.unlink(e, at, p, c, anywhere) {`}),
		set("PopMax takes a key that is no longer last", "pop-max", "INV_LIN",
			edit{list, "mustBeLast && after != nil || ", ""}),
		set("All reads a busy leaf", "all", "the loop",
			edit{iterate, "!at.state.steady() || !s.covers(at, x) {\n\t\t\t_, c", "at.state&(retired|bare) != 0 || !s.covers(at, x) {\n\t\t\t_, c"},
			edit{iterate, "!at.holds(): //", "l.load() != at.state: //"}),
		set("Range leaves a leaf that was locked for a while", "brief-lock-up", "the loop misses",
			edit{iterate, "ahead != 0 || !at.holds(): //", "!at.holds(): //"}),
		set("BackwardFrom leaves a leaf that was locked for a while", "brief-lock-down", "the loop misses",
			edit{iterate, "ahead != 0 || !at.holds():\n", "!at.holds():\n"}),
		set("From leaves a leaf that has changed", "from", "the loop misses",
			edit{iterate, " || !at.holds(): //", ": //"}),
		set("Range follows a removed node's link", "range", "the loop yields",
			edit{iterate, "s.ascend(below(lo), below(hi), yield)", `
				_, c, _ := s.locate(walk[K]{}, s.find(below(lo)), below(lo))
				for c != nil && s.compare(c.key, hi) < 0 && yield(c.key) {
					c = s.next(walk[K]{}, c)
				}`}),
		set("Backward reads on in a leaf that has changed", "backward", "the loop yields",
			edit{iterate, "k := l.slot(position).key\n\t\t\tif l.load() != at.state {", "k := l.slot(position).key\n\t\t\tif false {"}),
		set("BackwardFrom leaves a leaf that has changed", "backward-from", "the loop misses",
			edit{iterate, " || !at.holds():\n", ":\n"}),
		set("a ghost edge left out", "paper", "INV_LIN",
			edit{rules, "w.Order(c, after)", ""}),
		set("an ordered call placed against its result alone", "range-read", "INV_LIN",
			edit{rules, "w.Order(k.update(0), c)\n\t\t}", "if k == to { w.Order(k.update(0), c) }\n\t\t}"}),
		set("a pop not ordered after the reads of its key", "pop-seen", "INV_LIN",
			edit{rules, "w.orderAfterAll(to, c)", ""}),
		set("a stalled call not ordered after the log", "stalled", "abshist: retired",
			edit{rules, "w.Order(e, c)", "_ = e"}),
		set("a remove leaves lookups to commit on its node", "overtaken", "INV_LIN",
			edit{"optset/ghost.go", "for c.ghost.visitors != nil {", "for false {"}),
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

package main

func init() {
	const list, rules = "optset/list.go", "abshist/internal/setcheck/rules.go"
	const index, ordered, iterate = "optset/index.go", "optset/ordered.go", "optset/iterate.go"
	const validation = "return p.next.Load() == c && !p.marked.Load()"
	set := func(name, script, want string, edits ...edit) mutant {
		return mutant{name: "optset: " + name, pkg: "./optset", run: "^TestEverySchedule$/^" + script + "$", want: want, edits: edits}
	}
	register(
		set("no validation of p.next", "same-gap", "not neighbours",
			edit{list, validation, "return !p.marked.Load()"}),
		set("no validation of p.marked", "insert-after-removed", "marked or removed",
			edit{list, validation, "return p.next.Load() == c"}),
		set("the leaf before not locked", "across-leaves", "",
			edit{"optset/claim.go", "at.below() == 0 && lo != nil {", "false && lo != nil {"},
			edit{"optset/claim.go", "(cl.below() != 0 || cl.previous != nil || l.lo.Load() == nil) && ", ""}),
		set("a leaf's narrowed bounds ignored", "extend-up", "",
			edit{index, "return hi == nil || at.above() != 0 ||", "return true || hi == nil ||"}),
		set("a marked hint trusted as a start", "stale-hint", "",
			edit{index, " && !n.marked.Load()", ""}),
		set("Contains trusts an exact hint", "stale-hint", "acyclic",
			edit{"optset/set.go", "_, c, found := s.locate(s.rank.find(s.root.Load(), nil, k), below(k))", `
				at := s.find(below(k))
				_, c, found := s.locate(at, below(k))
				if at.exact && !found {
					c = at.leaf.slot(at.rank).hint.Load()
					found = c != nil
				}`}),
		set("Ceiling trusts an exact hint", "ceiling", "",
			edit{ordered, "_, c, _ := s.locate(s.find(below(k)), below(k))", `
				at := s.find(below(k))
				_, c, _ := s.locate(at, below(k))
				if at.exact && at.leaf.slot(at.rank).hint.Peek() != nil {
					c = at.leaf.slot(at.rank).hint.Peek()
				}`}),
		set("Floor passes over its own key", "floor", "",
			edit{ordered, "s.lastBelow(above(k))", "s.lastBelow(below(k))"}),
		set("Min trusts the first hint", "ends", "",
			edit{ordered, "s.keyOf(s.next(s.head))", "s.keyOf(cmp.Or(s.first.Load().slot(0).hint.Load(), s.next(s.head)))"},
			edit{ordered, `"math/bits"`, `"cmp"; "math/bits"`}),
		set("Max stops at its hint", "ends", "",
			edit{ordered, "return s.keyOf(s.lastBelow(top[K]()))", "return s.keyOf(s.startBelow(s.find(top[K]()), top[K]()))"}),
		set("PopMin takes a key that is no longer first", "pop-min", "",
			edit{ordered, "if s.pop(at, s.head, c, anywhere) {", "if p, n, _ := s.locate(s.find(below(c.key)), below(c.key)); n == c && s.pop(at, p, c, anywhere) {"}),
		set("PopMax takes a key that is no longer last", "pop-max", "",
			edit{list, "mustBeLast && after != nil || ", ""}),
		set("All reads a busy leaf", "all", "the loop",
			edit{iterate, "if !at.state.steady() || !s.covers(at, x) {\n\t\t\t_, c", "if at.state&bare != 0 || !s.covers(at, x) {\n\t\t\t_, c"}),
		set("From leaves a leaf that has changed", "from", "the loop misses",
			edit{iterate, "case !at.holds():", "case ahead != 0:"}),
		set("Range follows a removed node's link", "range", "the loop yields",
			edit{iterate, "s.ascend(below(lo), below(hi), yield)", `
				_, c, _ := s.locate(s.find(below(lo)), below(lo))
				for c != nil && s.compare(c.key, hi) < 0 && yield(c.key) {
					c = s.next(c)
				}`}),
		set("Backward reads on in a leaf that has changed", "backward", "the loop yields",
			edit{iterate, "k := l.slot(position).key\n\t\t\tif l.load() != at.state {", "k := l.slot(position).key\n\t\t\tif false {"}),
		set("BackwardFrom leaves a leaf that has changed", "backward-from", "the loop misses",
			edit{iterate, "if at.holds() {", "if true {"}),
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

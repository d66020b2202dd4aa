package main

func init() {
	const list, rules = "optset/list.go", "abshist/internal/monitor/setcheck/rules.go"
	const index, ordered, iterate = "optset/index.go", "optset/ordered.go", "optset/iterate.go"
	const point, set, rebuild = "optset/point.go", "optset/set.go", "optset/rebuild.go"
	const validation = "return p.next.Load() == c && !p.marked.Load()"
	caught := func(name, script, want string, edits ...edit) mutant {
		return mutant{
			name: "optset: " + name, pkg: "./optset", run: "^TestEverySchedule$/^" + script + "$", want: want, edits: edits, long: true,
			testFiles: []string{"explore_test.go", "helpers_test.go", "calls_test.go"},
		}
	}
	register(
		caught("no validation of p.next", "same-gap", "not neighbours",
			edit{list, validation, "return !p.marked.Load()"}),
		caught("no validation of p.marked", "insert-after-removed", "marked or removed",
			edit{list, validation, "return p.next.Load() == c"}),
		caught("the leaf before not locked", "across-leaves", "",
			edit{"optset/claim.go", "at.below() == 0 && lo != nil {", "false && lo != nil {"},
			edit{"optset/claim.go", "(cl.below() != 0 || cl.previous.leaf != nil || l.lo.Load() == nil) && ", ""}),
		caught("a leaf's narrowed bounds ignored", "extend-up", "",
			edit{index, "return hi == nil || at.above() != 0 ||", "return true || hi == nil ||"}),
		caught("a merged leaf left in its branch", "merge-below", "",
			edit{"optset/branch.go", "l == first || l == last", "l == last"}),
		caught("a link added above a stale bound", "split-an-heir", "",
			edit{"optset/branch.go", " || last > 0 && b.leaves[last-1].Load() == l", ""}),
		caught("a sleeper misses its bell", "same-gap", "deadlock",
			edit{"optset/lock.go", "l.bell.Store(bell); l.load()&locked != 0", "l.bell.Store(bell); true"}),
		caught("a marked hint trusted as a start", "floor", "abshist: result",
			edit{list, "return !marked", "return true || !marked"}),
		caught("Contains trusts an exact hint", "stale-hint", "acyclic",
			edit{index, "c == nil || !at.holds()", "c == nil"},
			edit{index, "marked := c.marked.Load()", "marked := false"}),
		caught("Contains trusts a leaf that has changed", "shifted", "",
			edit{index, "holds := at.holds()", "holds := true"}),
		caught("Contains trusts a leaf beyond its last key", "beyond", "",
			edit{index, "at.below() == 0 || at.above() == 0", "at.below() == 0"}),
		caught("Load trusts a node that a store has replaced", "load", "INV_LIN",
			edit{index, "marked := c.marked.Load()", "marked := false"}),
		caught("Ceiling trusts an exact hint", "ceiling", "abshist: result",
			edit{ordered, "_, c, _ := s.locate(e.walk(), s.find(x), x)", `
				at := s.find(x)
				_, c, _ := s.locate(e.walk(), at, x)
				if hint := at.leaf.slot(at.rank).hint.Load(); at.exact && hint != nil {
					c = hint
				}`}),
		caught("Floor passes over its own key", "floor", "abshist: result",
			edit{set, "abshist.Floor, above(k)", "abshist.Floor, below(k)"}),
		caught("Floor starts above its key", "floor", "INV_LIN",
			edit{set, "abshist.Floor, above(k)", "abshist.Floor, cut[K]{k, aboveAll}"}),
		caught("Lower returns its own key", "strict", "",
			edit{set, "abshist.Lower, below(k)", "abshist.Lower, above(k)"}),
		caught("Higher returns its own key", "strict", "abshist: result",
			edit{set, "abshist.Higher, above(k)", "abshist.Higher, below(k)"}),
		caught("Min trusts the first hint", "ends", "abshist: result",
			edit{ordered, "return e.returnsEntry(s.next(e.walk(), s.head).entry())", `
				hint, c := s.first.Load().slot(0).hint.Load(), s.next(e.walk(), s.head)
				if hint != nil {
					c = hint
				}
				return e.returnsEntry(c.entry())`}),
		caught("Max stops at its hint", "ends", "abshist: result",
			edit{ordered, "s.lastBelow(e.walk(), x).entry()", "s.startBelow(e.walk(), s.find(x), x).entry()"}),
		caught("PopMinUpTo takes whatever is first after a race", "pop-due", "",
			edit{ordered, "x.side != aboveAll &&", "try == 1 && x.side != aboveAll &&"}),
		caught("PopMin takes a key that is no longer first", "pop-min", "INV_LIN",
			edit{ordered, "if s.unlink(e, at, s.head, c, anywhere) {", `
				at = s.find(below(c.key))
				if p, n, _ := s.locate(walk[K, V]{}, at, below(c.key)); n == c && s.unlink(e, at, p, c, anywhere) {`}),
		caught("PopMax takes a key that is no longer last", "pop-max", "INV_LIN",
			edit{list, "mustBeLast && after != nil || ", ""}),
		caught("All reads a busy leaf", "all", "the loop",
			edit{iterate, "!at.state.steady() || !s.covers(at, x) {\n\t\t\t_, c", "at.state&(retired|bare) != 0 || !s.covers(at, x) {\n\t\t\t_, c"},
			edit{iterate, "!at.holds(): //", "l.load() != at.state: //"}),
		caught("Range leaves a leaf that was locked for a while", "brief-lock-up", "the loop misses",
			edit{iterate, "!all || !at.holds(): //", "false && !all || !at.holds(): //"}),
		caught("BackwardFrom leaves a leaf that was locked for a while", "brief-lock-down", "the loop misses",
			edit{iterate, "!all || !at.holds():\n", "false && !all || !at.holds():\n"}),
		caught("From leaves a leaf that has changed", "from", "the loop misses",
			edit{iterate, " || !at.holds(): //", ": //"}),
		caught("Range follows a removed node's link", "range", "the loop yields",
			edit{set, "c.ascend(x, end, body[K, none]{key: yield})", `
				_, n, _ := c.locate(walk[K, none]{}, c.find(x), x)
				for n != nil && c.versus(n.key, end) < 0 && yield(n.key) {
					n = c.next(walk[K, none]{}, n)
				}`}),
		caught("Backward reads on in a leaf that has changed", "backward", "the loop yields",
			edit{iterate, "if l.load() != state {", "if false {"}),
		caught("BackwardFrom leaves a leaf that has changed", "backward-from", "the loop misses",
			edit{iterate, " || !at.holds():\n", ":\n"}),
		caught("a key passed on with the next leaf's bound unchanged", "pass-on", "",
			edit{rebuild, "next.leaf.lo.Store(bound)", ""}),
		caught("a store writes into the node", "load", "abshist: result",
			edit{list, "c.marked.Store(true) // as in unlink", "c.value = v; c.marked.Store(true)"}),
		caught("a store is not validated", "store", "",
			edit{list, " || !adjacent(p, c) {\n\t\treturn false\n\t}\n\tif s.mutable", " {\n\t\treturn false\n\t}\n\tif s.mutable"}),
		caught("a store loses the insert after it", "store-beside", "INV_ALG",
			edit{list, "preset(&n.next, c.next.Load())", ""},
			edit{list, "key: c.key, value: v}", "key: c.key, value: v}; preset(&n.next, c.next.Load())"}),
		caught("a store keeps the old value", "store", "abshist: result",
			edit{list, "key: c.key, value: v}", "key: c.key, value: c.value}"}),
		caught("a store gives up after a race", "store-new", "",
			edit{point, "!found && s.link(e, at, k, v, p, c)", "!found && (s.link(e, at, k, v, p, c) || true)"}),
		caught("LoadAndDelete returns the value that it first saw", "load-or-store", "abshist: result",
			edit{point, "if s.unlink(e, at, p, c, anywhere) {\n\t\t\treturn e.returns(c.value, true)", `
				if try == 1 {
					old = c.value
				}
				if s.unlink(e, at, p, c, anywhere) {
					return e.returns(old, true)`}),
		caught("Update keeps its answer for another value", "update", "abshist: result",
			edit{point, "stands := current == seen", "stands := current == seen || found && seen != nil && seen != s.head"}),
		caught("Update does not look again at an absent key", "update-away", "",
			edit{point, "done = stands", "done = true"}),
		caught("Floor reads its value later than its key", "entries", "abshist: result",
			edit{ordered, "return e.returnsEntry(s.lastBelow(e.walk(), x).entry())", `
				k, v, ok := s.lastBelow(e.walk(), x).entry()
				if _, c, found := s.locate(walk[K, V]{}, s.find(below(k)), below(k)); found {
					v = c.value
				}
				return e.returnsEntry(k, v, ok)`}),
		caught("a pop returns the value that it first saw", "pop-entries", "abshist: result",
			edit{ordered, "onlyIfLast) {\n\t\t\treturn e.returnsEntry(c.entry())", "onlyIfLast) {\n\t\t\treturn e.returnsEntry(last.entry())"}),
		caught("a loop yields a replaced value", "loop-entries", "the loop yields",
			edit{list, "defer cl.replaced(n)", ""},
			edit{iterate, "n == nil || n.marked.Load()", "n == nil"}),
		caught("a Load not ordered after the store that it saw", "store", "INV_LIN",
			edit{rules, "w.Order(c.state.update(0), c)", ""}),
		caught("a ghost edge left out", "paper", "INV_LIN",
			edit{rules, "w.Order(c, after)", ""}),
		caught("an ordered call placed against its result alone", "range-read", "INV_LIN",
			edit{rules, "w.Order(k.update(0), c)\n\t\t}", "if k == to { w.Order(k.update(0), c) }\n\t\t}"}),
		caught("a pop not ordered after the reads of its key", "pop-seen", "INV_LIN",
			edit{rules, "w.orderAfterAll(to, c)", ""}),
		caught("a stalled call not ordered after the log", "stalled", "abshist: retired",
			edit{rules, "w.Order(e, c)", "_ = e"}),
		caught("a remove leaves lookups to commit on its node", "overtaken", "INV_LIN",
			edit{"optset/ghost.go", "for c.ghost.visitors != nil {", "for false {"}),
		caught("the printed ghost rule", "counter-example", "INV_LIN",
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

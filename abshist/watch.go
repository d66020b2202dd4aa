package abshist

import "slices"

// A Watcher takes the commitment points of a structure with any specification. At the end of each
// atomic block that completed an event, it walks every linearization of the recent events.
//
// All methods but Return must be called between Lock and Unlock. Any goroutine may order or
// complete any event, so one operation can help another.
//
// A prefix of the history is folded into one state once every linearization starts with it and
// reaches that state, and no pending event overlaps it. A pending event that overlaps more events
// than [WithRecent] allows is ordered after the older ones.
type Watcher[A any, R comparable] struct {
	watcher
	describe describer[A, R]
	pendings []*Call[A, R] // in order of start
	window   []*Call[A, R] // completed and not folded, each held
	dirty    bool          // the open block completed an event
}

// A Call is an event of a [Watcher].
type Call[A any, R comparable] struct {
	node   node
	w      *Watcher[A, R]
	op     Op
	arg    A
	result R
	folded bool
}

func (c *Call[A, R]) describe() (op Op, arg, result string) {
	arg, result = c.w.describe(c.op, c.arg, c.result)
	return c.op, arg, result
}

// Watch has m check a structure against spec. A nil m stands for a monitor that panics with the
// report. Watch panics if m already watches a structure.
func Watch[S, A any, R comparable](m *Monitor, spec Spec[S, A, R]) *Watcher[A, R] {
	if spec == nil {
		panic("abshist: Watch: the specification is nil; pass one, such as abshist.StackSpec")
	}
	w := &Watcher[A, R]{describe: spec.Describe}
	state := spec.Init()
	w.watcher = attach(m, spec.Name(), func() {
		if w.dirty {
			w.dirty = false
			state = checkWindow(w, spec, state)
		}
	})
	return w
}

// Start adds an uncompleted event, ordered after every completed one.
func (w *Watcher[A, R]) Start(site Site, op Op, arg A) *Call[A, R] {
	c := &Call[A, R]{w: w, op: op, arg: arg}
	if w.start(&c.node, c, site) {
		w.pendings = append(w.pendings, c)
	}
	return c
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *Watcher[A, R]) Order(a, b *Call[A, R]) {
	if !w.live() || a == nil || b == nil {
		return
	}
	w.edge(&a.node, &b.node)
	if b.folded && !a.folded {
		w.failRetired(&a.node, &b.node)
	}
}

// Complete gives c its result.
func (w *Watcher[A, R]) Complete(c *Call[A, R], result R) {
	if !w.pending(&c.node) {
		return
	}
	c.result = result
	w.pendings = without(w.pendings, c)
	w.window, w.dirty = append(w.window, c), true
	w.hold(&c.node)
	w.complete(&c.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Watcher[A, R]) Withdraw(c *Call[A, R]) {
	if w.pending(&c.node) {
		w.pendings = without(w.pendings, c)
		w.withdraw(&c.node)
	}
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *Watcher[A, R]) Return(c *Call[A, R], result R) {
	w.returned(&c.node, func() (bool, string) {
		if equal(c.result, result) {
			return true, ""
		}
		_, actual := w.describe(c.op, c.arg, result)
		return false, actual
	})
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *Watcher[A, R]) Fail(rule Rule, detail string, calls ...*Call[A, R]) {
	if w.live() {
		w.fail(rule, detail, nodesOf(calls, func(c *Call[A, R]) *node { return &c.node })...)
	}
}

// checkWindow checks the window from state, folds what it can, and returns the state after that.
func checkWindow[S, A any, R comparable](w *Watcher[A, R], spec Spec[S, A, R], state S) S {
	events := make([]Event[A, R], len(w.window))
	for i, c := range w.window {
		events[i] = Event[A, R]{Op: c.op, Arg: c.arg, Result: c.result}
	}
	order := newPoset(len(events), func(i, j int) bool { return w.precedes(&w.window[i].node, &w.window[j].node) })
	search := walk[S, A, R]{spec: spec, events: events, order: order, budget: w.m.budget}
	bad, err := search.run(state)
	if err != nil {
		w.report(&Violation{Rule: RuleUndecided, Detail: err.Error(), cause: err})
		return state
	}
	if bad != nil {
		v := search.violation(bad, func(i int) TextEvent { return w.window[i].node.text() })
		if w.m.stats.Completed > int64(len(w.window)) {
			v.footers = append(v.footers, "the linearization continues from the state that all earlier events lead to")
		}
		w.report(v)
		return state
	}
	for _, cut := range slices.Backward(search.cuts) {
		if prefix := cut.path(); w.foldable(prefix) {
			for _, i := range prefix {
				w.window[i].folded = true
				w.release(&w.window[i].node)
			}
			w.window = slices.DeleteFunc(w.window, func(c *Call[A, R]) bool { return c.folded })
			return cut.state
		}
	}
	return state
}

// foldable reports whether no pending event can still be placed among the given window entries.
func (w *Watcher[A, R]) foldable(prefix []int) bool {
	if len(w.pendings) == 0 || len(w.window)-len(prefix) >= w.m.keep {
		return true
	}
	oldest := &w.pendings[0].node
	return !slices.ContainsFunc(prefix, func(i int) bool { return w.window[i].node.hi > oldest.start })
}

// without removes x from list, if it is there, and keeps the order of the rest.
func without[E comparable](list []E, x E) []E {
	for i, y := range slices.Backward(list) {
		if y == x {
			return slices.Delete(list, i, i+1)
		}
	}
	return list
}

// nodesOf returns the nodes of the events that are not nil.
func nodesOf[E any](events []*E, nodeOf func(*E) *node) []*node {
	var nodes []*node
	for _, e := range events {
		if e != nil {
			nodes = append(nodes, nodeOf(e))
		}
	}
	return nodes
}

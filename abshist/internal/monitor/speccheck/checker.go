package speccheck

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
)

// A Checker takes the commitment points of a structure with arguments A and results R.
type Checker[A any, R comparable] struct {
	h        *online.History
	describe func(op string, arg A, result R) (argText, resultText string)
	walk     func()         // keeps the folded state, whose type only New knows
	pendings []*Event[A, R] // in order of start
	window   []*Event[A, R] // completed and not folded, each held
	dirty    bool           // the open block completed an event
}

// An Event is one call.
type Event[A any, R comparable] struct {
	node   order.Node
	w      *Checker[A, R]
	op     string
	arg    A
	result R
	folded bool
}

// Describe implements [order.Payload].
func (c *Event[A, R]) Describe() (op, arg, result string) {
	arg, result = c.w.describe(c.op, c.arg, c.result)
	return c.op, arg, result
}

// New returns a checker that grows h, and holds it to spec.
func New[S, A any, R comparable](h *online.History, spec model.Spec[S, A, R]) *Checker[A, R] {
	w := &Checker[A, R]{h: h, describe: spec.Describe}
	state := spec.Init()
	w.walk = func() { state = checkWindow(w, spec, state) }
	return w
}

// Check examines the window, if the open block has completed an event.
func (w *Checker[A, R]) Check() {
	if w.dirty {
		w.dirty = false
		w.walk()
	}
}

// Start adds an uncompleted event, ordered after every completed one.
func (w *Checker[A, R]) Start(site uintptr, op string, arg A) *Event[A, R] {
	c := &Event[A, R]{w: w, op: op, arg: arg}
	if w.h.Start(&c.node, c, site) {
		w.pendings = append(w.pendings, c)
	}
	return c
}

// Order commits to a preceding b; a must be completed.
func (w *Checker[A, R]) Order(a, b *Event[A, R]) {
	if !w.h.Live() || a == nil || b == nil {
		return
	}
	w.h.Edge(&a.node, &b.node)
	if b.folded && !a.folded {
		w.h.FailRetired(&a.node, &b.node)
	}
}

// Complete gives c its result.
func (w *Checker[A, R]) Complete(c *Event[A, R], result R) {
	if !w.h.Pending(&c.node) {
		return
	}
	c.result = result
	w.pendings = online.Without(w.pendings, c)
	w.window, w.dirty = append(w.window, c), true
	c.node.Hold()
	w.h.Complete(&c.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Checker[A, R]) Withdraw(c *Event[A, R]) {
	if w.h.Pending(&c.node) {
		w.pendings = online.Without(w.pendings, c)
		w.h.Withdraw(&c.node)
	}
}

// Return checks that c's call returns the result that was committed.
func (w *Checker[A, R]) Return(c *Event[A, R], result R) {
	w.h.Returned(&c.node, func() (bool, string) {
		if model.Equal(c.result, result) {
			return true, ""
		}
		_, actual := w.describe(c.op, c.arg, result)
		return false, actual
	})
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *Checker[A, R]) Fail(rule, detail string, calls ...*Event[A, R]) {
	if w.h.Live() {
		w.h.Fail(rule, detail, online.NodesOf(calls, func(c *Event[A, R]) *order.Node { return &c.node })...)
	}
}

// checkWindow checks the window from state, folds what it can, and returns the state after that.
func checkWindow[S, A any, R comparable](w *Checker[A, R], spec model.Spec[S, A, R], state S) S {
	events := make([]model.Event[A, R], len(w.window))
	for i, c := range w.window {
		events[i] = model.Event[A, R]{Op: c.op, Arg: c.arg, Result: c.result}
	}
	poset := every.NewPoset(len(events), func(i, j int) bool { return w.h.Precedes(&w.window[i].node, &w.window[j].node) })
	search := every.Walk[S, A, R]{Spec: spec, Events: events, Order: poset, Budget: w.h.Budget}
	bad, err := search.Run(state)
	if err != nil {
		w.h.GiveUp(err)
		return state
	}
	if bad != nil {
		var linearization []*order.Node
		for _, i := range bad.Path {
			linearization = append(linearization, &w.window[i].node)
		}
		last := w.window[bad.Path[len(bad.Path)-1]]
		_, expected := spec.Describe(last.op, last.arg, bad.Expected)
		f := online.Illegal(spec.Name(), linearization, expected)
		if w.h.Completed > int64(len(w.window)) {
			f.Note = "the linearization continues from the state that all earlier events lead to"
		}
		w.h.Report(f)
		return state
	}
	for _, cut := range slices.Backward(search.Cuts) {
		if prefix := cut.Path(); w.foldable(prefix) {
			for _, i := range prefix {
				w.window[i].folded = true
				w.h.Release(&w.window[i].node)
			}
			w.window = slices.DeleteFunc(w.window, func(c *Event[A, R]) bool { return c.folded })
			return cut.State
		}
	}
	return state
}

// foldable reports whether no pending event can still be placed among the given window entries.
func (w *Checker[A, R]) foldable(prefix []int) bool {
	if len(w.pendings) == 0 || len(w.window)-len(prefix) >= w.h.Keep {
		return true
	}
	oldest := &w.pendings[0].node
	return !slices.ContainsFunc(prefix, func(i int) bool { return w.window[i].node.Hi > oldest.Start })
}

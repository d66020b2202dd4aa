package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/monitor/speccheck"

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
	calls *speccheck.Checker[A, R]
}

// A Call is an event of a [Watcher].
type Call[A any, R comparable] speccheck.Event[A, R]

func (c *Call[A, R]) inner() *speccheck.Event[A, R] { return (*speccheck.Event[A, R])(c) }

// Watch has m check a structure against spec. A nil m stands for a monitor that panics with the
// report. Watch panics if m already watches a structure.
func Watch[S, A any, R comparable](m *Monitor, spec Spec[S, A, R]) *Watcher[A, R] {
	if spec == nil {
		panic("abshist: Watch: the specification is nil; pass one, such as abshist.StackSpec")
	}
	w := &Watcher[A, R]{watcher: attach(m, spec.Name())}
	w.calls = speccheck.New(&w.m.history, modelOf(spec))
	w.check = w.calls.Check
	return w
}

// Start adds an uncompleted event, ordered after every completed one.
func (w *Watcher[A, R]) Start(site Site, op Op, arg A) *Call[A, R] {
	return (*Call[A, R])(w.calls.Start(uintptr(site), string(op), arg))
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *Watcher[A, R]) Order(a, b *Call[A, R]) {
	w.calls.Order(a.inner(), b.inner())
}

// Complete gives c its result.
func (w *Watcher[A, R]) Complete(c *Call[A, R], result R) {
	w.calls.Complete(c.inner(), result)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Watcher[A, R]) Withdraw(c *Call[A, R]) {
	w.calls.Withdraw(c.inner())
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *Watcher[A, R]) Return(c *Call[A, R], result R) {
	w.m.mu.Lock()
	defer w.deliver()
	w.calls.Return(c.inner(), result)
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *Watcher[A, R]) Fail(rule Rule, detail string, calls ...*Call[A, R]) {
	w.calls.Fail(string(rule), detail, mapped(calls, (*Call[A, R]).inner)...)
}

package queuecheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A Checker takes the commitment points of a queue of T. Values are told apart by their enqueue.
//
// The group of its order is the started enqueues that are not taken, refused or withdrawn.
type Checker[T any] struct {
	h      *online.History
	forget bool      // values are large or can keep memory alive, so one that is done with is kept as text
	stock  *stock[T] // nil unless events are reused

	bound[T]

	now   *mark[T]  // the place after the last successful dequeue to complete
	close *Event[T] // the first, held for good

	fresh  []*Event[T] // completed in the open block, each held
	takes  []take[T]   // see check.go
	trimAt int         // the length at which takes is trimmed next

	// The empty results that a pending enqueue overlaps without being ordered after them, each held.
	// The usual commitment points leave none.
	owed map[*Event[T]][]*Event[T]
}

// New returns a checker that grows h.
func New[T any](h *online.History) *Checker[T] {
	return &Checker[T]{h: h, forget: isLarge[T]() || shallow.HasPointers[T](), now: new(mark[T])}
}

// StartEnqueue adds an uncompleted enqueue of *v, ordered after every completed event.
func (w *Checker[T]) StartEnqueue(site uintptr, v *T) *Event[T] {
	e := w.stock.enqueue(v)
	if w.h.Start(&e.node, e, site) {
		w.h.Order.Join(&e.node)
		w.inside++
		e.count = w.inside
	}
	return e
}

// StartDequeue adds an uncompleted dequeue, ordered after every completed event.
func (w *Checker[T]) StartDequeue(site uintptr) *Event[T] { return w.start(site, w.stock.dequeue()) }

func (w *Checker[T]) start(site uintptr, e *Event[T]) *Event[T] {
	w.h.Start(&e.node, e, site)
	return e
}

// CompleteEnqueue completes e, at the step that makes its value visible to dequeues.
func (w *Checker[T]) CompleteEnqueue(e *Event[T]) {
	if e != nil && e.kind == enqueue && e.mark != nil {
		w.Fail(online.WellFormed, "an enqueue that was started by StartRefusal is accepted", e)
	}
	if w.isPending(enqueue, e) {
		w.held++
		e.node.Hold() // until its take leaves w.takes
		w.finish(e)
	}
}

// CompleteDequeue completes d with the value of the enqueue e, or as empty if e is nil.
func (w *Checker[T]) CompleteDequeue(d, e *Event[T]) {
	if !w.isPending(dequeue, d) || e != nil && !w.is(enqueue, e) {
		return
	}
	d.unmark()
	d.partner = e
	w.finish(d)
	switch {
	case e == nil:
	case !e.node.Completed():
		w.illegal(online.Legal, "a dequeue returns the value of an enqueue that is not completed", d)
	case e.refusal != none:
		w.illegal(online.Legal, "a dequeue returns the value of an enqueue that was refused", d)
	case e.partner != nil:
		w.illegal(online.Legal, "two dequeues return the value of one enqueue", d, e)
	default:
		d.node.Hold() // until its take leaves w.takes
		e.partner = d
		w.inside, w.held = w.inside-1, w.held-1
		w.h.Order.Leave(&e.node)
		w.now = w.now.pass(d)
	}
}

// refuse completes the pending enqueue e with an error.
func (w *Checker[T]) refuse(e *Event[T], why refusal) {
	if e.mark == nil {
		w.h.Order.Leave(&e.node)
	}
	w.abandon(e)
	e.refusal = why
	w.finish(e)
}

// abandon lets go of what an event that takes no effect no longer needs. The structure may still
// point to it.
func (w *Checker[T]) abandon(e *Event[T]) {
	if e.kind == enqueue && e.mark == nil {
		w.inside--
	}
	e.unmark()
	if w.settle(e); w.forget {
		e.forget()
	}
}

func (w *Checker[T]) finish(e *Event[T]) {
	e.node.Hold()
	w.fresh = append(w.fresh, e)
	w.h.Complete(&e.node)
}

// is reports whether the monitor is still checking and e is of kind k, and blames the caller if not.
func (w *Checker[T]) is(k kind, e *Event[T]) bool {
	if e == nil || e.kind != k {
		w.Fail(online.WellFormed, "a commitment point was given something else than the "+k.op()+" event that it needs", e)
	}
	return w.h.Live()
}

func (w *Checker[T]) isPending(k kind, e *Event[T]) bool { return w.is(k, e) && w.h.Pending(&e.node) }

// Order commits to a preceding b; a must be completed.
func (w *Checker[T]) Order(a, b *Event[T]) {
	if a != nil && b != nil {
		w.h.Edge(&a.node, &b.node)
	}
}

// Precedes reports whether a is ordered before b.
func (w *Checker[T]) Precedes(a, b *Event[T]) bool {
	return w.h.Live() && w.h.Precedes(&a.node, &b.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Checker[T]) Withdraw(e *Event[T]) {
	if w.h.Pending(&e.node) {
		w.abandon(e)
		w.h.Withdraw(&e.node)
	}
}

// Helped says that e belongs to the call at site, for which another goroutine acts.
func (w *Checker[T]) Helped(e *Event[T], site uintptr) {
	if w.h.Live() {
		e.node.Site, e.node.Helped = site, true
	}
}

// Return checks that e is completed as its call returns and, for a dequeue, that (*v, ok) is the
// committed result: the very value that the enqueue put in.
func (w *Checker[T]) Return(e *Event[T], v *T, ok bool) {
	legal := false
	w.h.Returned(&e.node, func() (_ bool, actual string) {
		legal, actual = e.gives(v, ok)
		return legal, actual
	})
	if !legal || e.kind != dequeue {
		return
	}
	if w.forget && e.partner != nil {
		e.partner.forget()
	}
	if w.stock != nil {
		w.h.Order.Disown(&e.node)
	}
}

// gives reports whether (*v, ok) is the result of the completed e and, if not, returns its text.
func (e *Event[T]) gives(v *T, ok bool) (bool, string) {
	source := e.partner
	known := source != nil && !source.forgotten
	switch {
	case e.kind != dequeue, !ok && source == nil, ok && known && shallow.SameBytes(source.value, v):
		return true, ""
	case !ok:
		return false, model.Empty
	}
	got := *v // on the heap, which v need not be
	if known && shallow.Same(source.value, &got) {
		return true, ""
	}
	return false, shallow.Brief(&got)
}

// Fail reports that an invariant of the queue is broken, and which events are at fault.
func (w *Checker[T]) Fail(rule, detail string, events ...*Event[T]) {
	if w.h.Live() {
		w.h.Fail(rule, detail, online.NodesOf(events, nodeOf)...)
	}
}

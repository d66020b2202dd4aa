package queuecheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A Checker takes the commitment points of a queue of T. Values are told apart by their enqueue.
type Checker[T any] struct {
	h      *online.History
	forget bool // values can keep memory alive, so a delivered one is kept as text

	untaken     untaken[T]
	lastDequeue *Event[T]   // the last successful dequeue to complete
	marked      []*Event[T] // pending dequeues that have a mark

	fresh []*Event[T] // completed in the open block, each held
	takes []take[T]   // see check.go
}

// New returns a checker that grows h.
func New[T any](h *online.History) *Checker[T] {
	return &Checker[T]{h: h, forget: shallow.HasPointers[T]()}
}

// StartEnqueue adds an uncompleted enqueue of v, ordered after every completed event.
func (w *Checker[T]) StartEnqueue(site uintptr, v T) *Event[T] {
	e := &Event[T]{isEnqueue: true, value: v}
	if w.h.Start(&e.node, e, site) {
		w.untaken.add(e)
	}
	return e
}

// StartDequeue adds an uncompleted dequeue, ordered after every completed event.
func (w *Checker[T]) StartDequeue(site uintptr) *Event[T] {
	d := &Event[T]{}
	w.h.Start(&d.node, d, site)
	return d
}

// CompleteEnqueue completes e, at the step that makes its value visible to dequeues.
func (w *Checker[T]) CompleteEnqueue(e *Event[T]) {
	if w.is(model.Enqueue, e) && w.h.Pending(&e.node) {
		e.node.Hold() // until its take leaves w.takes
		w.finish(e)
	}
}

// CompleteDequeue completes d with the value of the enqueue e, or as empty if e is nil.
func (w *Checker[T]) CompleteDequeue(d, e *Event[T]) {
	if !w.is(model.Dequeue, d) || !w.h.Pending(&d.node) || e != nil && !w.is(model.Enqueue, e) {
		return
	}
	w.unmark(d)
	d.partner = e
	w.finish(d)
	switch {
	case e == nil:
	case !e.node.Completed():
		w.illegal(online.Legal, "a dequeue returns the value of an enqueue that is not completed", d)
	case e.partner != nil:
		w.illegal(online.Legal, "two dequeues return the value of one enqueue", d, e)
	default:
		d.node.Hold() // until its take leaves w.takes
		e.partner, w.lastDequeue = d, d
		w.untaken.remove(e)
		for _, z := range w.marked {
			if z.extra.after == nil {
				z.extra.after = e
			}
		}
	}
}

func (w *Checker[T]) finish(e *Event[T]) {
	e.node.Hold()
	w.fresh = append(w.fresh, e)
	w.h.Complete(&e.node)
}

// is reports whether the monitor is still checking and e is an op, and blames the caller if not.
func (w *Checker[T]) is(op string, e *Event[T]) bool {
	if w.h.Live() && (e == nil || e.isEnqueue != (op == model.Enqueue)) {
		w.Fail(online.WellFormed, "a commitment point that needs the event of an "+op+" was given something else", e)
	}
	return w.h.Live()
}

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
	if !w.h.Pending(&e.node) {
		return
	}
	if e.isEnqueue {
		w.untaken.remove(e)
		w.settle(e)
	} else {
		w.unmark(e)
	}
	w.h.Withdraw(&e.node)
	var zero T
	e.value = zero // the structure may still point to e
}

// Return checks that e is completed as its call returns and, for a dequeue, that (v, ok) is the
// committed result: the very value that the enqueue put in.
func (w *Checker[T]) Return(e *Event[T], v T, ok bool) {
	w.h.Returned(&e.node, func() (bool, string) {
		source := e.partner
		switch {
		case e.isEnqueue, !ok && source == nil:
			return true, ""
		case !ok:
			return false, model.Empty
		}
		var zero T
		e.value = v // e is on the heap already, and v need not be
		defer func() { e.value = zero }()
		if source == nil || !shallow.Same(&source.value, &e.value) {
			return false, e.valueText()
		}
		if w.forget {
			source.text, source.value = source.valueText(), zero
		}
		return true, ""
	})
}

// Fail reports that an invariant of the queue is broken, and which events are at fault.
func (w *Checker[T]) Fail(rule, detail string, events ...*Event[T]) {
	if w.h.Live() {
		w.h.Fail(rule, detail, online.NodesOf(events, nodeOf)...)
	}
}

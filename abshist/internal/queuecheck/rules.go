package queuecheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
)

// This file has the usual commitment points of a queue. The check reads only the order that results.

// Take commits the step at which the dequeue d removes the value of the enqueue e.
func (w *Checker[T]) Take(d, e *Event[T]) {
	if !w.is(model.Enqueue, e) {
		return
	}
	previous := w.lastDequeue
	w.CompleteDequeue(d, e)
	w.Order(e, d)
	w.Order(previous, d)
	w.orderBeforeUntaken(e)
}

// Mark notes the instant at which the dequeue z may turn out to have found the queue empty: in a
// two-pass check, the instant between the passes.
func (w *Checker[T]) Mark(z *Event[T]) {
	if !w.is(model.Dequeue, z) || !w.h.Pending(&z.node) {
		return
	}
	if z.extra == nil {
		z.extra = new(extra[T])
		w.marked = append(w.marked, z)
	}
	z.extra.before, z.extra.after = w.lastDequeue, nil
}

func (w *Checker[T]) unmark(z *Event[T]) {
	if z.extra != nil {
		z.extra, w.marked = nil, online.Without(w.marked, z)
	}
}

// Empty commits the dequeue z to the result "empty" at its mark, or now if it has none.
func (w *Checker[T]) Empty(z *Event[T]) {
	if !w.is(model.Dequeue, z) {
		return
	}
	before, after := w.lastDequeue, (*Event[T])(nil)
	if z.extra != nil {
		before, after = z.extra.before, z.extra.after
	}
	w.CompleteDequeue(z, nil)
	w.Order(before, z)
	if after != nil {
		w.Order(z, after) // which precedes the others, by its Take
	} else {
		w.orderBeforeUntaken(z)
	}
}

func (w *Checker[T]) orderBeforeUntaken(a *Event[T]) {
	for _, x := range w.untaken.loose {
		w.h.Edge(&a.node, &x.node)
	}
	for _, l := range w.untaken.lanes {
		w.Order(a, l.first)
	}
}

package queuecheck

import (
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

// A bound has what conditions 6 and 7 need.
type bound[T any] struct {
	capacity int // 0 if there is none, and then they are not checked
	inside   int // the enqueues that have started, and are not taken, refused or withdrawn
	held     int // those of them that are completed

	// The "full" results that have had no successful dequeue since they started, less those that
	// precede another of them. Each is held.
	refusals []*Event[T]
}

// Bound gives the queue a capacity.
func (w *Checker[T]) Bound(capacity int) { w.capacity = capacity }

// StartRefusal adds an uncompleted enqueue of *v that can only turn out to have found the queue full
// at this instant. It takes no room, and no edge from a taken enqueue.
func (w *Checker[T]) StartRefusal(site uintptr, v *T) *Event[T] {
	e := w.stock.enqueue(v)
	if w.h.Start(&e.node, e, site) {
		e.count, e.mark = w.held, w.now
		e.mark.use(1)
	}
	return e
}

// Full commits the enqueue e to the result "full". In a bounded queue it orders e before the first
// successful dequeue since it started, now or when that comes.
func (w *Checker[T]) Full(e *Event[T]) {
	if !w.isPending(enqueue, e) {
		return
	}
	at := e.mark
	if w.refuse(e, full); w.capacity == 0 {
		return
	}
	switch {
	case at == nil:
		w.Fail(online.WellFormed, "a bounded queue refuses an enqueue that was not started by StartRefusal", e)
	case e.count != w.capacity:
		w.Fail(online.Capacity, fmt.Sprintf("an enqueue finds the queue full, but it holds %d values, and its capacity is %d", e.count, w.capacity), e)
	case at.after != nil:
		w.Order(e, at.after)
	default:
		w.refusals = slices.DeleteFunc(w.refusals, func(earlier *Event[T]) bool {
			implied := w.h.Precedes(&earlier.node, &e.node)
			if implied {
				w.h.Release(&earlier.node)
			}
			return implied
		})
		e.node.Hold()
		w.refusals = append(w.refusals, e)
	}
}

// checkRefusals checks the second half of condition 7 for the successful dequeue d.
func (w *Checker[T]) checkRefusals(d *Event[T]) {
	for _, f := range w.refusals {
		if !w.h.Precedes(&f.node, &d.node) {
			w.Fail(online.Capacity, "an enqueue that found the queue full does not precede the next dequeue", f, d)
		}
		w.h.Release(&f.node)
	}
	clear(w.refusals)
	w.refusals = w.refusals[:0]
}

// checkRoom checks condition 6 for the accepted enqueue e.
func (w *Checker[T]) checkRoom(e *Event[T]) {
	if w.capacity > 0 && e.count > w.capacity {
		w.Fail(online.Capacity, fmt.Sprintf("an enqueue is accepted that makes %d values with those not dequeued before it, and the capacity is %d", e.count, w.capacity), e)
	}
}

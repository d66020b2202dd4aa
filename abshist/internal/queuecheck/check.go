package queuecheck

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/online"
)

// A take is a successful dequeue in Checker.takes, which lists the recent ones in the total
// order of condition 1 and holds both their events.
type take[T any] struct {
	dequeue *Event[T]
	gap     bool // the takes just before this one have retired
}

const (
	detailDequeues = "two successful dequeues are not ordered"
	detailFIFO     = "a dequeued value's enqueue does not precede the enqueue of a value dequeued later, or not yet"
	detailEmpty    = "a dequeue that found the queue empty neither precedes an enqueue nor follows the dequeue of its value"
)

// Check checks the events that the open block completed. After a violation the remaining
// reports are dropped, so no step needs to know whether an earlier one failed.
func (w *Checker[T]) Check() {
	if len(w.fresh) == 0 {
		return
	}
	took := false
	for _, e := range w.fresh {
		if e.isEnqueue && e.partner == nil {
			w.untaken.file(e)
		} else if !e.isEnqueue && e.partner != nil {
			w.checkTake(e)
			took = true
		}
	}
	if took {
		w.checkBeforeLanes(online.Ordered, detailFIFO, w.lastTaken())
	}
	for _, e := range w.fresh {
		if e.isEnqueue {
			w.checkEnqueue(e)
		} else if e.partner == nil {
			w.checkEmpty(e)
		}
	}
	for _, e := range w.fresh {
		w.h.Release(&e.node)
	}
	clear(w.fresh)
	w.fresh = w.fresh[:0]
	w.trimTakes()
}

func (w *Checker[T]) lastTaken() *Event[T] {
	return w.takes[len(w.takes)-1].dequeue.partner
}

// require reports an illegal linearization unless a precedes b.
func (w *Checker[T]) require(rule, detail string, a, b *Event[T]) {
	if !w.h.Precedes(&a.node, &b.node) {
		w.illegal(rule, detail, a, b)
	}
}

func (w *Checker[T]) checkBeforeLanes(rule, detail string, a *Event[T]) {
	for _, l := range w.untaken.lanes {
		if l.first != nil {
			w.require(rule, detail, a, l.first)
		}
	}
}

// takesBefore returns how many of w.takes precede the dequeue d.
func (w *Checker[T]) takesBefore(d *Event[T]) int {
	i := len(w.takes)
	for i > 0 && !w.h.Precedes(&w.takes[i-1].dequeue.node, &d.node) {
		i--
	}
	return i
}

// checkTake gives the successful dequeue d its place in w.takes.
func (w *Checker[T]) checkTake(d *Event[T]) {
	w.require(online.Legal, "a dequeue is not ordered after the enqueue of its value", d.partner, d)
	i := w.takesBefore(d)
	if i < len(w.takes) {
		next := w.takes[i]
		w.require(online.Ordered, detailDequeues, d, next.dequeue)
		w.require(online.Ordered, detailFIFO, d.partner, next.dequeue.partner)
		if next.gap {
			w.h.FailRetired(&d.node)
		}
	}
	if i > 0 {
		w.require(online.Ordered, detailFIFO, w.takes[i-1].dequeue.partner, d.partner)
	}
	w.takes = slices.Insert(w.takes, i, take[T]{dequeue: d})
}

func (w *Checker[T]) checkEmpty(z *Event[T]) {
	if i := w.takesBefore(z); i == len(w.takes) {
		w.checkBeforeLanes(online.Legal, detailEmpty, z)
	} else {
		w.require(online.Legal, detailEmpty, z, w.takes[i].dequeue.partner)
		if w.takes[i].gap {
			w.h.FailRetired(&z.node)
		}
	}
	// An uncompleted enqueue is in no linearization yet. It answers for z when it completes.
	for _, x := range w.untaken.loose {
		if !w.h.Precedes(&z.node, &x.node) {
			if x.extra == nil {
				x.extra = new(extra[T])
			}
			x.extra.owed = append(x.extra.owed, z)
			z.node.Hold()
		}
	}
}

func (w *Checker[T]) checkEnqueue(e *Event[T]) {
	if e.partner == nil && len(w.takes) > 0 {
		w.require(online.Ordered, detailFIFO, w.lastTaken(), e)
	}
	if e.extra == nil {
		return
	}
	for _, z := range e.extra.owed {
		if e.partner == nil || !w.h.Precedes(&e.partner.node, &z.node) {
			w.require(online.Legal, detailEmpty, z, e)
		}
	}
	w.settle(e)
}

// settle lets go of the empty results that the enqueue e had to answer for.
func (w *Checker[T]) settle(e *Event[T]) {
	if e.extra != nil {
		for _, z := range e.extra.owed {
			w.h.Release(&z.node)
		}
		e.extra = nil
	}
}

// trimTakes retires the older takes, except the two on either side of each mark: a dequeue that
// stalls after its mark holds those and nothing more.
func (w *Checker[T]) trimTakes() {
	keep := (w.h.Keep + 1) / 2
	if len(w.takes) < 2*(keep+len(w.marked)) {
		return
	}
	kept, gap := w.takes[:0], false
	for i, t := range w.takes {
		atMark := func(z *Event[T]) bool {
			return z.extra.before == t.dequeue || z.extra.after == t.dequeue.partner
		}
		if i >= len(w.takes)-keep || slices.ContainsFunc(w.marked, atMark) {
			kept, gap = append(kept, take[T]{dequeue: t.dequeue, gap: t.gap || gap}), false
			continue
		}
		gap = true
		w.h.Release(&t.dequeue.node)
		w.h.Release(&t.dequeue.partner.node)
	}
	clear(w.takes[len(kept):])
	w.takes = kept
}

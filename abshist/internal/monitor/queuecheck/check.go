package queuecheck

import (
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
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
	detailEmpty    = "a call that found the queue empty neither precedes an enqueue nor follows the dequeue of its value"
	detailOpen     = "an enqueue that found the queue open does not precede the close"
	detailClosed   = "a call that found the queue closed does not follow a close"
)

// Check checks the events that the open block completed. After a violation the remaining
// reports are dropped, so no step needs to know whether an earlier one failed.
func (w *Checker[T]) Check() {
	if len(w.fresh) == 0 {
		return
	}
	took := false
	for _, e := range w.fresh {
		if e.kind == dequeue && e.partner != nil {
			w.checkTake(e)
			w.checkRefusals(e)
			took = true
		}
	}
	if took {
		w.checkBeforeQueued(online.Ordered, detailFIFO, w.lastTaken())
	}
	for _, e := range w.fresh {
		w.checkAgainstClose(e)
		if e.kind == enqueue && e.refusal == none {
			w.checkEnqueue(e)
			w.checkRoom(e)
		} else if e.kind == drained || e.kind == dequeue && e.partner == nil {
			w.checkEmpty(e)
		}
	}
	for i, e := range w.fresh {
		w.h.Release(&e.node)
		w.fresh[i] = nil
	}
	if w.fresh = w.fresh[:0]; len(w.takes) > w.trimAt {
		w.trimTakes()
	}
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

// checkBeforeQueued requires a to precede every completed enqueue that is not taken.
func (w *Checker[T]) checkBeforeQueued(rule, detail string, a *Event[T]) {
	if w.h.Order.PlainlyLeads(&a.node) {
		return
	}
	for x := range w.h.Order.Overlapping(&a.node) {
		if x.Completed() {
			w.require(rule, detail, a, eventOf[T](x))
		}
	}
}

// takesBefore returns how many of w.takes precede d.
func (w *Checker[T]) takesBefore(d *Event[T]) int {
	last := len(w.takes) - 1
	if last < 0 || w.h.Precedes(&w.takes[last].dequeue.node, &d.node) {
		return last + 1
	}
	return sort.Search(last, func(i int) bool { return !w.h.Precedes(&w.takes[i].dequeue.node, &d.node) })
}

// checkTake gives the successful dequeue d its place in w.takes.
func (w *Checker[T]) checkTake(d *Event[T]) {
	w.require(online.Legal, "a dequeue is not ordered after the enqueue of its value", d.partner, d)
	i := w.takesBefore(d)
	if i > 0 {
		w.require(online.Ordered, detailFIFO, w.takes[i-1].dequeue.partner, d.partner)
	}
	if i == len(w.takes) {
		w.takes = append(w.takes, take[T]{dequeue: d})
		return
	}
	next := w.takes[i]
	w.require(online.Ordered, detailDequeues, d, next.dequeue)
	w.require(online.Ordered, detailFIFO, d.partner, next.dequeue.partner)
	if next.gap {
		w.h.FailRetired(&d.node)
	}
	w.takes = slices.Insert(w.takes, i, take[T]{dequeue: d})
}

func (w *Checker[T]) checkEmpty(z *Event[T]) {
	leader := z // z, or an event that it precedes
	if i := w.takesBefore(z); i == len(w.takes) {
		w.checkBeforeQueued(online.Legal, detailEmpty, z)
	} else {
		w.require(online.Legal, detailEmpty, z, w.takes[i].dequeue.partner)
		if leader = w.lastTaken(); w.takes[i].gap {
			w.h.FailRetired(&z.node)
		}
	}
	if w.h.Order.PlainlyLeads(&leader.node) {
		return
	}
	// An uncompleted enqueue is in no linearization yet. It answers for z when it completes.
	for n := range w.h.Order.Overlapping(&z.node) {
		if x := eventOf[T](n); !n.Completed() && !w.h.Precedes(&z.node, n) {
			if w.owed == nil {
				w.owed = map[*Event[T]][]*Event[T]{}
			}
			w.owed[x] = append(w.owed[x], z)
			z.node.Hold()
		}
	}
}

func (w *Checker[T]) checkEnqueue(e *Event[T]) {
	if e.partner == nil && len(w.takes) > 0 {
		w.require(online.Ordered, detailFIFO, w.lastTaken(), e)
	}
	if len(w.owed) == 0 {
		return
	}
	for _, z := range w.owed[e] {
		if e.partner == nil || !w.h.Precedes(&e.partner.node, &z.node) {
			w.require(online.Legal, detailEmpty, z, e)
		}
	}
	w.settle(e)
}

// settle lets go of the empty results that the enqueue e had to answer for.
func (w *Checker[T]) settle(e *Event[T]) {
	for _, z := range w.owed[e] {
		w.h.Release(&z.node)
	}
	delete(w.owed, e)
}

// checkAgainstClose checks conditions 4 and 5. A close follows all that was completed before it, so
// it needs no check of its own, and only the first matters.
func (w *Checker[T]) checkAgainstClose(e *Event[T]) {
	switch {
	case e.refusal == closed && w.close == nil:
		w.illegal(online.Legal, detailClosed, e)
	case e.refusal == closed:
		w.require(online.Legal, detailClosed, w.close, e)
	case e.kind == enqueue && w.close != nil:
		w.require(online.Legal, detailOpen, e, w.close)
	}
}

// trimTakes retires the older takes, except the two on either side of each mark: a dequeue that
// stalls after its mark holds those and nothing more.
func (w *Checker[T]) trimTakes() {
	keep := (w.h.Keep + 1) / 2
	kept, gap := w.takes[:0], false
	for i, t := range w.takes {
		if i >= len(w.takes)-keep || t.dequeue.pins > 0 || t.dequeue == w.now.before {
			kept, gap = append(kept, take[T]{dequeue: t.dequeue, gap: t.gap || gap}), false
			continue
		}
		gap = true
		w.h.Release(&t.dequeue.partner.node)
		w.h.Release(&t.dequeue.node)
	}
	clear(w.takes[len(kept):])
	w.takes, w.trimAt = kept, len(kept)*3/2
}

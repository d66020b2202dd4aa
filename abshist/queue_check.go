package abshist

import (
	"fmt"
	"slices"
)

// Every linearization of a queue's completed events is legal exactly when
//
//  1. successful dequeues are totally ordered, each after its enqueue;
//  2. their enqueues are ordered the same way, and precede every enqueue not dequeued;
//  3. for each empty result z and enqueue e, z precedes e or e's dequeue precedes z.
//
// The order only grows, so a condition that holds goes on holding, and each block need only check
// the events that it completed. Transitivity reduces each of those to a few neighbours.

// A take is a successful dequeue in QueueWatcher.takes, which lists the recent ones in the total
// order of condition 1 and holds both their events.
type take[T any] struct {
	dequeue *QueueEvent[T]
	gap     bool // the takes just before this one have retired
}

const (
	detailDequeues = "two successful dequeues are not ordered"
	detailFIFO     = "a dequeued value's enqueue does not precede the enqueue of a value dequeued later, or not yet"
	detailEmpty    = "a dequeue that found the queue empty neither precedes an enqueue nor follows the dequeue of its value"
)

// checkFresh checks the events that the open block completed. After a violation the remaining
// reports are dropped, so no step needs to know whether an earlier one failed.
func (w *QueueWatcher[T]) checkFresh() {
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
		w.checkBeforeLanes(RuleOrder, detailFIFO, w.lastTaken())
	}
	for _, e := range w.fresh {
		if e.isEnqueue {
			w.checkEnqueue(e)
		} else if e.partner == nil {
			w.checkEmpty(e)
		}
	}
	for _, e := range w.fresh {
		w.release(&e.node)
	}
	clear(w.fresh)
	w.fresh = w.fresh[:0]
	w.trimTakes()
}

func (w *QueueWatcher[T]) lastTaken() *QueueEvent[T] {
	return w.takes[len(w.takes)-1].dequeue.partner
}

// require reports an illegal linearization unless a precedes b.
func (w *QueueWatcher[T]) require(rule Rule, detail string, a, b *QueueEvent[T]) {
	if !w.precedes(&a.node, &b.node) {
		w.illegal(rule, detail, a, b)
	}
}

func (w *QueueWatcher[T]) checkBeforeLanes(rule Rule, detail string, a *QueueEvent[T]) {
	for _, l := range w.untaken.lanes {
		if l.first != nil {
			w.require(rule, detail, a, l.first)
		}
	}
}

// takesBefore returns how many of w.takes precede the dequeue d.
func (w *QueueWatcher[T]) takesBefore(d *QueueEvent[T]) int {
	i := len(w.takes)
	for i > 0 && !w.precedes(&w.takes[i-1].dequeue.node, &d.node) {
		i--
	}
	return i
}

// checkTake gives the successful dequeue d its place in w.takes.
func (w *QueueWatcher[T]) checkTake(d *QueueEvent[T]) {
	w.require(RuleLegal, "a dequeue is not ordered after the enqueue of its value", d.partner, d)
	i := w.takesBefore(d)
	if i < len(w.takes) {
		next := w.takes[i]
		w.require(RuleOrder, detailDequeues, d, next.dequeue)
		w.require(RuleOrder, detailFIFO, d.partner, next.dequeue.partner)
		if next.gap {
			w.failRetired(&d.node)
		}
	}
	if i > 0 {
		w.require(RuleOrder, detailFIFO, w.takes[i-1].dequeue.partner, d.partner)
	}
	w.takes = slices.Insert(w.takes, i, take[T]{dequeue: d})
}

func (w *QueueWatcher[T]) checkEmpty(z *QueueEvent[T]) {
	if i := w.takesBefore(z); i == len(w.takes) {
		w.checkBeforeLanes(RuleLegal, detailEmpty, z)
	} else {
		w.require(RuleLegal, detailEmpty, z, w.takes[i].dequeue.partner)
		if w.takes[i].gap {
			w.failRetired(&z.node)
		}
	}
	// An uncompleted enqueue is in no linearization yet. It answers for z when it completes.
	for _, x := range w.untaken.loose {
		if !w.precedes(&z.node, &x.node) {
			if x.extra == nil {
				x.extra = new(queueExtra[T])
			}
			x.extra.owed = append(x.extra.owed, z)
			w.hold(&z.node)
		}
	}
}

func (w *QueueWatcher[T]) checkEnqueue(e *QueueEvent[T]) {
	if e.partner == nil && len(w.takes) > 0 {
		w.require(RuleOrder, detailFIFO, w.lastTaken(), e)
	}
	if e.extra == nil {
		return
	}
	for _, z := range e.extra.owed {
		if e.partner == nil || !w.precedes(&e.partner.node, &z.node) {
			w.require(RuleLegal, detailEmpty, z, e)
		}
	}
	w.settle(e)
}

// settle lets go of the empty results that the enqueue e had to answer for.
func (w *QueueWatcher[T]) settle(e *QueueEvent[T]) {
	if e.extra != nil {
		for _, z := range e.extra.owed {
			w.release(&z.node)
		}
		e.extra = nil
	}
}

// trimTakes retires the older takes, except the two on either side of each mark: a dequeue that
// stalls after its mark holds those and nothing more.
func (w *QueueWatcher[T]) trimTakes() {
	keep := (w.m.keep + 1) / 2
	if len(w.takes) < 2*(keep+len(w.marked)) {
		return
	}
	kept, gap := w.takes[:0], false
	for i, t := range w.takes {
		atMark := func(z *QueueEvent[T]) bool {
			return z.extra.before == t.dequeue || z.extra.after == t.dequeue.partner
		}
		if i >= len(w.takes)-keep || slices.ContainsFunc(w.marked, atMark) {
			kept, gap = append(kept, take[T]{dequeue: t.dequeue, gap: t.gap || gap}), false
			continue
		}
		gap = true
		w.release(&t.dequeue.node)
		w.release(&t.dequeue.partner.node)
	}
	clear(w.takes[len(kept):])
	w.takes = kept
}

// illegal reports the events at fault, with an illegal linearization of them and their partners.
// Any order of those extends to the whole history, and other values cannot make it legal.
func (w *QueueWatcher[T]) illegal(rule Rule, detail string, atFault ...*QueueEvent[T]) {
	if !w.live() {
		return
	}
	var involved []*QueueEvent[T]
	var events []Event[*QueueEvent[T], Maybe[*QueueEvent[T]]]
	for _, culprit := range atFault {
		for _, e := range []*QueueEvent[T]{culprit, culprit.partner} {
			if e == nil || !e.node.completed() || slices.Contains(involved, e) {
				continue
			}
			event := Event[*QueueEvent[T], Maybe[*QueueEvent[T]]]{Op: Enqueue, Arg: e}
			if !e.isEnqueue {
				event.Op, event.Result = Dequeue, Maybe[*QueueEvent[T]]{Value: e.partner, OK: e.partner != nil}
			}
			involved, events = append(involved, e), append(events, event)
		}
	}
	spec := QueueSpec[*QueueEvent[T]]()
	search := walk[[]*QueueEvent[T], *QueueEvent[T], Maybe[*QueueEvent[T]]]{
		spec: spec, events: events, budget: DefaultBudget,
		order: newPoset(len(events), func(i, j int) bool { return w.precedes(&involved[i].node, &involved[j].node) }),
	}
	v := &Violation{Rule: rule, Detail: detail, Events: texts(nodesOf(atFault, queueNode)...)}
	if bad, _ := search.run(spec.Init()); bad != nil { // four events cannot exhaust the budget
		for _, i := range bad.path {
			v.Linearization = append(v.Linearization, involved[i].node.text())
		}
		v.Expected, v.Actual = contrast(bad.expected.Value, involved[bad.path[len(bad.path)-1]].partner)
	}
	w.report(v)
}

// contrast returns the texts of two results, each an enqueue or nil for empty, so that they differ.
func contrast[T any](a, b *QueueEvent[T]) (string, string) {
	switch {
	case a == nil:
		return emptyText, b.valueText()
	case b == nil:
		return a.valueText(), emptyText
	case a.valueText() != b.valueText():
		return a.valueText(), b.valueText()
	default:
		return fmt.Sprintf("%s (of #%d)", a.valueText(), a.node.id), fmt.Sprintf("%s (of #%d)", b.valueText(), b.node.id)
	}
}

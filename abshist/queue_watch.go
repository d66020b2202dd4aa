package abshist

import "github.com/commitpoint/commitpoint/internal/shallow"

// A QueueWatcher takes the commitment points of a FIFO queue of T. Its check is exact, and its cost
// does not grow with the length of the queue. Values are told apart by their enqueue event.
//
// Most queues need only StartEnqueue, CompleteEnqueue, StartDequeue, Take, Mark, Empty and Return.
// Take and Empty add the usual edges; a queue that needs others builds them from CompleteDequeue
// and Order. The check reads the order that results, however it was built.
//
// All methods but Return must be called between Lock and Unlock. Any goroutine may order or
// complete any event, so one operation can help another.
type QueueWatcher[T any] struct {
	watcher
	forget bool // values can keep memory alive, so a delivered one is kept as text

	untaken     untaken[T]
	lastDequeue *QueueEvent[T]   // the last successful dequeue to complete
	marked      []*QueueEvent[T] // pending dequeues that have a mark

	fresh []*QueueEvent[T] // completed in the open block, each held
	takes []take[T]        // see queue_check.go
}

// A QueueEvent is an enqueue or dequeue of a [QueueWatcher].
type QueueEvent[T any] struct {
	node    node
	partner *QueueEvent[T] // the dequeue that took this enqueue's value, or the reverse
	extra   *queueExtra[T]

	// An untaken enqueue's place; see queue_untaken.go.
	ahead, behind *QueueEvent[T]
	index         int32
	inLane        bool

	isEnqueue bool
	text      string // stands in for value once that is forgotten
	value     T
}

// queueExtra holds what few events need.
type queueExtra[T any] struct {
	// A dequeue's mark lies after the dequeue before, and ahead of the taking of the enqueue after.
	before, after *QueueEvent[T]
	// The empty results that an enqueue overlapped without being ordered after them, each held.
	owed []*QueueEvent[T]
}

func (e *QueueEvent[T]) describe() (op Op, arg, result string) {
	switch {
	case e.isEnqueue:
		return Enqueue, e.valueText(), ""
	case e.partner != nil:
		return Dequeue, "", e.partner.valueText()
	default:
		return Dequeue, "", emptyText
	}
}

func (e *QueueEvent[T]) valueText() string {
	if e.text != "" {
		return e.text
	}
	return shallow.Brief(&e.value)
}

func queueNode[T any](e *QueueEvent[T]) *node { return &e.node }

// WatchQueue has m check a queue. A nil m stands for a monitor that panics with the report.
// WatchQueue panics if m already watches a structure.
func WatchQueue[T any](m *Monitor) *QueueWatcher[T] {
	w := &QueueWatcher[T]{forget: shallow.HasPointers[T]()}
	w.watcher = attach(m, "queue", w.checkFresh)
	return w
}

// StartEnqueue adds an uncompleted enqueue of v, ordered after every completed event.
func (w *QueueWatcher[T]) StartEnqueue(site Site, v T) *QueueEvent[T] {
	e := &QueueEvent[T]{isEnqueue: true, value: v}
	if w.start(&e.node, e, site) {
		w.untaken.add(e)
	}
	return e
}

// StartDequeue adds an uncompleted dequeue, ordered after every completed event.
func (w *QueueWatcher[T]) StartDequeue(site Site) *QueueEvent[T] {
	d := &QueueEvent[T]{}
	w.start(&d.node, d, site)
	return d
}

// CompleteEnqueue completes e, at the step that makes its value visible to dequeues.
func (w *QueueWatcher[T]) CompleteEnqueue(e *QueueEvent[T]) {
	if w.is(Enqueue, e) && w.pending(&e.node) {
		w.hold(&e.node) // until its take leaves w.takes
		w.finish(e)
	}
}

// CompleteDequeue completes d with the value of the enqueue e, or as empty if e is nil. It adds no
// edge.
func (w *QueueWatcher[T]) CompleteDequeue(d, e *QueueEvent[T]) {
	if !w.is(Dequeue, d) || !w.pending(&d.node) || e != nil && !w.is(Enqueue, e) {
		return
	}
	w.unmark(d)
	d.partner = e
	w.finish(d)
	switch {
	case e == nil:
	case !e.node.completed():
		w.illegal(RuleLegal, "a dequeue returns the value of an enqueue that is not completed", d)
	case e.partner != nil:
		w.illegal(RuleLegal, "two dequeues return the value of one enqueue", d, e)
	default:
		w.hold(&d.node) // until its take leaves w.takes
		e.partner, w.lastDequeue = d, d
		w.untaken.remove(e)
		for _, z := range w.marked {
			if z.extra.after == nil {
				z.extra.after = e
			}
		}
	}
}

func (w *QueueWatcher[T]) finish(e *QueueEvent[T]) {
	w.hold(&e.node)
	w.fresh = append(w.fresh, e)
	w.complete(&e.node)
}

// is reports whether the monitor is still checking and e is an op, and blames the caller if not.
func (w *QueueWatcher[T]) is(op Op, e *QueueEvent[T]) bool {
	if w.live() && (e == nil || e.isEnqueue != (op == Enqueue)) {
		w.Fail(RuleWellFormed, "a commitment point that needs the event of an "+string(op)+" was given something else", e)
	}
	return w.live()
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *QueueWatcher[T]) Order(a, b *QueueEvent[T]) {
	if a != nil && b != nil {
		w.edge(&a.node, &b.node)
	}
}

// Precedes reports whether a is ordered before b. It may miss an order once a's value is taken.
func (w *QueueWatcher[T]) Precedes(a, b *QueueEvent[T]) bool {
	return w.live() && w.precedes(&a.node, &b.node)
}

// Take commits the step at which the dequeue d removes the value of the enqueue e. It completes d,
// orders it after e and after the previous successful dequeue, and orders e before every started
// enqueue whose value is not yet taken, completed or not.
func (w *QueueWatcher[T]) Take(d, e *QueueEvent[T]) {
	if !w.is(Enqueue, e) {
		return
	}
	previous := w.lastDequeue
	w.CompleteDequeue(d, e)
	w.Order(e, d)
	w.Order(previous, d)
	w.orderBeforeUntaken(e)
}

// Mark notes the instant at which the dequeue z may turn out to have found the queue empty: in a
// two-pass check, the instant between the passes. It commits nothing; a later Mark replaces it.
func (w *QueueWatcher[T]) Mark(z *QueueEvent[T]) {
	if !w.is(Dequeue, z) || !w.pending(&z.node) {
		return
	}
	if z.extra == nil {
		z.extra = new(queueExtra[T])
		w.marked = append(w.marked, z)
	}
	z.extra.before, z.extra.after = w.lastDequeue, nil
}

func (w *QueueWatcher[T]) unmark(z *QueueEvent[T]) {
	if z.extra != nil {
		z.extra, w.marked = nil, without(w.marked, z)
	}
}

// Empty commits the dequeue z to the result "empty" at its mark, or now if it has none. It orders
// z after the last dequeue that had succeeded by then, and before every started enqueue whose value
// had not been taken by then.
func (w *QueueWatcher[T]) Empty(z *QueueEvent[T]) {
	if !w.is(Dequeue, z) {
		return
	}
	before, after := w.lastDequeue, (*QueueEvent[T])(nil)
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

func (w *QueueWatcher[T]) orderBeforeUntaken(a *QueueEvent[T]) {
	for _, x := range w.untaken.loose {
		w.edge(&a.node, &x.node)
	}
	for _, l := range w.untaken.lanes {
		w.Order(a, l.first)
	}
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *QueueWatcher[T]) Withdraw(e *QueueEvent[T]) {
	if !w.pending(&e.node) {
		return
	}
	if e.isEnqueue {
		w.untaken.remove(e)
		w.settle(e)
	} else {
		w.unmark(e)
	}
	w.withdraw(&e.node)
	var zero T
	e.value = zero // the structure may still point to e
}

// Return checks that e is completed as its call returns and, for a dequeue, that (v, ok) is the
// committed result: the very value that the enqueue put in. Values are compared without following
// pointers. Call it once, outside any block; the monitor then lets go of a delivered value.
func (w *QueueWatcher[T]) Return(e *QueueEvent[T], v T, ok bool) {
	w.returned(&e.node, func() (bool, string) {
		source := e.partner
		switch {
		case e.isEnqueue, !ok && source == nil:
			return true, ""
		case !ok:
			return false, emptyText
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
func (w *QueueWatcher[T]) Fail(rule Rule, detail string, events ...*QueueEvent[T]) {
	if w.live() {
		w.fail(rule, detail, nodesOf(events, queueNode)...)
	}
}

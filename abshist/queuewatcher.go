package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/monitor/queuecheck"

// A QueueWatcher takes the commitment points of a FIFO queue of T. Its check is exact, and its cost
// does not grow with the length of the queue, or with the number of calls under way. Values are told
// apart by their enqueue event.
//
// Most queues need only StartEnqueue, CompleteEnqueue, StartDequeue, Take, Mark, Empty and Return.
// Take and Empty add the usual edges; a queue that needs others builds them from CompleteDequeue
// and Order. The check reads the order that results, however it was built. A queue that can be
// closed or refuse a value also has Close, Closed, Drained and Full, and one with a capacity has Bound
// and StartRefusal.
//
// All methods but ReuseEvents, Bound and Return must be called between Lock and Unlock. Any goroutine may order or
// complete any event, so one operation can help another.
type QueueWatcher[T any] struct {
	watcher
	queue *queuecheck.Checker[T]
}

// A QueueEvent is an event of a [QueueWatcher].
type QueueEvent[T any] queuecheck.Event[T]

func (e *QueueEvent[T]) inner() *queuecheck.Event[T] { return (*queuecheck.Event[T])(e) }

// WatchQueue has m check a queue. A nil m stands for a monitor that panics with the report.
// WatchQueue panics if m already watches a structure.
func WatchQueue[T any](m *Monitor) *QueueWatcher[T] {
	w := &QueueWatcher[T]{watcher: attach(m, "queue")}
	w.queue = queuecheck.New[T](&w.m.history)
	w.check = w.queue.Check
	return w
}

// ReuseEvents saves the watcher nearly all of its allocations. It is the queue's promise that, once it has
// called Return for a dequeue, it uses neither that event again nor the enqueue whose value it took.
// Call it before the first block.
func (w *QueueWatcher[T]) ReuseEvents() { w.queue.Reuse() }

// Bound has the watcher check that every linearization keeps to a capacity, and is full wherever an
// enqueue finds it so. Snapshots then carry the capacity. Call it before the first block.
//
// A bounded queue must call StartEnqueue no sooner than the step that gives the value its room, and
// StartRefusal for an enqueue that finds none.
func (w *QueueWatcher[T]) Bound(capacity int) {
	mustBePositive("Bound", capacity)
	w.m.mu.Lock()
	defer w.m.mu.Unlock()
	w.m.capacity = capacity
	w.queue.Bound(capacity)
}

// StartRefusal adds an uncompleted enqueue of v, at the instant at which it may turn out to have found
// the queue full: in a two-pass check, the instant between the passes. End it with Full or Withdraw.
func (w *QueueWatcher[T]) StartRefusal(site Site, v T) *QueueEvent[T] {
	return (*QueueEvent[T])(w.queue.StartRefusal(uintptr(site), &v))
}

// StartEnqueue adds an uncompleted enqueue of v, ordered after every completed event.
func (w *QueueWatcher[T]) StartEnqueue(site Site, v T) *QueueEvent[T] {
	return (*QueueEvent[T])(w.queue.StartEnqueue(uintptr(site), &v))
}

// StartDequeue adds an uncompleted dequeue, ordered after every completed event.
func (w *QueueWatcher[T]) StartDequeue(site Site) *QueueEvent[T] {
	return (*QueueEvent[T])(w.queue.StartDequeue(uintptr(site)))
}

// CompleteEnqueue completes e, at the step that makes its value visible to dequeues.
func (w *QueueWatcher[T]) CompleteEnqueue(e *QueueEvent[T]) {
	w.queue.CompleteEnqueue(e.inner())
}

// CompleteDequeue completes d with the value of the enqueue e, or as empty if e is nil. It adds no
// edge.
func (w *QueueWatcher[T]) CompleteDequeue(d, e *QueueEvent[T]) {
	w.queue.CompleteDequeue(d.inner(), e.inner())
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *QueueWatcher[T]) Order(a, b *QueueEvent[T]) {
	w.queue.Order(a.inner(), b.inner())
}

// Precedes reports whether a is ordered before b. It may miss an order once a's value is taken.
func (w *QueueWatcher[T]) Precedes(a, b *QueueEvent[T]) bool {
	return w.queue.Precedes(a.inner(), b.inner())
}

// Take commits the step at which the dequeue d removes the value of the enqueue e. It completes d,
// orders it after e and after the previous successful dequeue, and orders e before every started
// enqueue whose value is not yet taken, completed or not.
func (w *QueueWatcher[T]) Take(d, e *QueueEvent[T]) {
	w.queue.Take(d.inner(), e.inner())
}

// Mark notes the instant at which the dequeue z may turn out to have found the queue empty: in a
// two-pass check, the instant between the passes. It commits nothing; a later Mark replaces it.
func (w *QueueWatcher[T]) Mark(z *QueueEvent[T]) {
	w.queue.Mark(z.inner())
}

// Empty commits the dequeue z to the result "empty" at its mark, or now if it has none. It orders
// z after the last dequeue that had succeeded by then, and before every started enqueue whose value
// had not been taken by then.
func (w *QueueWatcher[T]) Empty(z *QueueEvent[T]) {
	w.queue.Empty(z.inner())
}

// Close adds a [Close] that starts and completes now. Call it at the step at which the queue closes.
// Every enqueue that is accepted must precede it; a later Close changes nothing.
func (w *QueueWatcher[T]) Close(site Site) *QueueEvent[T] {
	return (*QueueEvent[T])(w.queue.Close(uintptr(site)))
}

// Closed commits the enqueue or dequeue e to the result "closed", and orders it after the first Close.
// A dequeue must also find the queue empty: it gets the edges of an Empty without a mark.
func (w *QueueWatcher[T]) Closed(e *QueueEvent[T]) {
	w.queue.Closed(e.inner())
}

// Drained adds a [Drained] that starts now and finds the queue closed and empty. It is checked as a
// dequeue with the result "closed" is.
func (w *QueueWatcher[T]) Drained(site Site) *QueueEvent[T] {
	return (*QueueEvent[T])(w.queue.Drained(uintptr(site)))
}

// Full commits the enqueue e to the result "full". It must precede every Close, and nobody may dequeue
// its value. After Bound, the queue must have held its capacity as e started, and e is ordered before the
// next successful dequeue. Without Bound it is for the queue to assert that there was no room.
func (w *QueueWatcher[T]) Full(e *QueueEvent[T]) {
	w.queue.Full(e.inner())
}

// Helped says that e belongs to the call at site, for which another goroutine acts. Reports then give
// that site, and say that the call was helped.
func (w *QueueWatcher[T]) Helped(e *QueueEvent[T], site Site) {
	w.queue.Helped(e.inner(), uintptr(site))
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *QueueWatcher[T]) Withdraw(e *QueueEvent[T]) {
	w.queue.Withdraw(e.inner())
}

// Return checks that e is completed as its call returns and, for a dequeue, that (v, ok) is the
// committed result: the very value that the enqueue put in. Values are compared without following
// pointers. Call it once, outside any block; the monitor then lets go of a delivered value.
func (w *QueueWatcher[T]) Return(e *QueueEvent[T], v T, ok bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.queue.Return(e.inner(), &v, ok)
}

// Fail reports that an invariant of the queue is broken, and which events are at fault.
func (w *QueueWatcher[T]) Fail(rule Rule, detail string, events ...*QueueEvent[T]) {
	w.queue.Fail(string(rule), detail, mapped(events, (*QueueEvent[T]).inner)...)
}

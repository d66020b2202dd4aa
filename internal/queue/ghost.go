//go:build abshist

package queue

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/queue/load"
)

// The invariants that the queues assert, besides those of the monitor.
const (
	RuleAlgorithm  abshist.Rule = "INV_ALG"
	RuleWellFormed abshist.Rule = "INV_WF"
	RuleCapacity   abshist.Rule = "capacity"
)

// Site is where the application called.
type Site = abshist.Site

// Caller returns the site of the call of the exported method that calls it.
func Caller() Site { return abshist.Caller(2) }

// Ghost is the ghost state that the two queues have in common. Publish and Remove must be called
// inside an atomic block.
//
// The watcher reuses events, so none may be used once its value can have been delivered.
type Ghost[T any] = *ghost[T]

type ghost[T any] struct {
	*abshist.QueueWatcher[T]
	capacity int
	calls    *sync.Pool    // of those that have ended
	drained  atomic.Bool   // closed, and nothing is untaken
	arrivals atomic.Uint64 // the dequeues that have come to wait

	// Guarded by the atomic blocks.
	untaken int
	highest position // of any completed enqueue
	close   *abshist.QueueEvent[T]
	load    load.Gauge // of a bounded queue: the values that it holds, and those on their way in or out
}

// A position is the last slot or instant that an enqueue may occupy.
type position struct {
	last  uint64
	site  Site
	known bool
}

// A Call is the ghost of one call: its events, in order. It must not be used once it is ended.
type Call[T any] = *call[T]

type call[T any] struct {
	site      Site
	events    []*abshist.QueueEvent[T]
	completed int // of events, with a value
	one       [1]*abshist.QueueEvent[T]
	carries   int // how many values it adds to the load

	arrivals uint64 // of a dequeue: how many had come to wait when its event started

	// Of an enqueue.
	earlier int          // the values that a batch had put before events[0]
	floor   position     // the highest of the enqueues that precede the next event
	since   load.Instant // when it offered its values
	full    bool         // it has committed to ErrFull
}

// Event returns the call's first uncompleted event, or failing that its last.
func (c *call[T]) Event() *abshist.QueueEvent[T] {
	return c.events[min(c.completed, len(c.events)-1)]
}

// NewGhost starts watching a queue.
func NewGhost[T any](cfg Config) Ghost[T] {
	g := &ghost[T]{QueueWatcher: abshist.WatchQueue[T](cfg.Monitor), capacity: cfg.Capacity, calls: new(sync.Pool)}
	g.load.Limit = cfg.Capacity
	g.ReuseEvents()
	return g
}

func (g *ghost[T]) newCall(site Site) Call[T] {
	c, ok := g.calls.Get().(Call[T])
	if !ok {
		c = new(call[T])
	}
	c.site, c.events = site, c.one[:0]
	return c
}

func (g *ghost[T]) end(c Call[T]) {
	g.load.Lower(c.carries)
	*c = call[T]{}
	g.calls.Put(c)
}

func (g *ghost[T]) startEnqueue(site Site, v *T) Call[T] {
	c := g.newCall(site)
	g.Lock()
	c.events = append(c.events, g.StartEnqueue(site, *v))
	c.floor, c.carries, c.since = g.highest, 1, g.load.Raise(1)
	g.Unlock()
	return c
}

func (g *ghost[T]) startBatch(site Site, vs []T) Call[T] {
	c := g.newCall(site)
	g.offer(c, vs)
	return c
}

// offer says which values a batch will try to put next. It starts the events of those that have none,
// which is within the real call and so only adds to the order.
func (g *ghost[T]) offer(c Call[T], vs []T) {
	g.Lock()
	c.events = append(c.events[:0], c.events[c.completed:]...)
	c.earlier, c.completed = c.earlier+c.completed, 0
	if len(c.events) == 0 {
		c.floor = g.highest
	}
	for i := len(c.events); i < len(vs); i++ {
		c.events = append(c.events, g.StartEnqueue(c.site, vs[i]))
	}
	g.load.Lower(c.carries)
	c.carries, c.since = len(vs), g.load.Raise(len(vs))
	g.Unlock()
}

// Publish completes the call's next n enqueues, in order, and returns their events. They occupy
// the slots or instants from first to last.
//
// It asserts INV_ALG: an enqueue that precedes another has the lower slot, or the earlier timestamp.
func (g *ghost[T]) Publish(c Call[T], n int, first, last uint64) []*abshist.QueueEvent[T] {
	events := c.events[c.completed:][:n]
	for range n {
		g.accept(c)
	}
	c.carries -= n
	if c.floor.known && first <= c.floor.last {
		g.Fail(RuleAlgorithm, fmt.Sprintf("an enqueue has the slot or timestamp %d, but one that precedes it, at %v, has %d", first, c.floor.site, c.floor.last), events[0])
	}
	c.floor = position{last: last, site: c.site, known: true}
	if last >= g.highest.last {
		g.highest = c.floor
	}
	if g.capacity > 0 && g.untaken > g.capacity {
		g.Fail(RuleCapacity, fmt.Sprintf("the queue holds %d values, and its capacity is %d", g.untaken, g.capacity), events...)
	}
	return events
}

// accept completes the call's next enqueue, and orders it before the one after.
func (g *ghost[T]) accept(c Call[T]) *abshist.QueueEvent[T] {
	e := c.events[c.completed]
	g.CompleteEnqueue(e)
	if c.completed++; c.completed < len(c.events) {
		g.Order(e, c.events[c.completed])
	}
	g.untaken++
	return e
}

// resume is for an enqueue that has left the line. It awaits the end of any block in which a dequeue
// is completing its event. It also has a woken crowd queue for the monitor here, and not each with a
// slot or a pool in hand.
func (g *ghost[T]) resume() {
	g.Lock()
	g.Unlock() //nolint:staticcheck // the wait is the purpose
}

// startGrant and endGrant bracket the steps in which a waiting enqueue passes room to the line. It may
// then hold a unit besides that which it is given.
func (g *ghost[T]) startGrant() {
	g.Lock()
	g.load.Raise(1)
	g.Unlock()
}

func (g *ghost[T]) endGrant() { g.load.Lower(1) }

// foundFull commits the call's next enqueue to ErrFull, in the block that finds the queue open. It
// asserts that, at some instant since the value was offered, the other values numbered the capacity.
func (g *ghost[T]) foundFull(c Call[T]) {
	c.full = true
	g.Full(c.Event())
	if !g.load.Reached(c.since, c.carries) {
		g.Fail(RuleCapacity, fmt.Sprintf("an enqueue finds the queue full, but its values and those on their way in or out never numbered the capacity, %d", g.capacity), c.Event())
	}
}

// endEnqueues ends a call that reports its first put values as enqueued, and err for the next. It
// returns err. A queue stays closed, so ErrClosed is committed only here.
func (g *ghost[T]) endEnqueues(c Call[T], put int, err error) error {
	if err == nil && put == c.earlier+c.completed && c.completed == len(c.events) {
		g.end(c)
		return nil
	}
	g.Lock()
	rest, full, closed := c.events[c.completed:], errors.Is(err, ErrFull), errors.Is(err, ErrClosed)
	switch {
	case put != c.earlier+c.completed || c.full != full:
		g.Fail(abshist.RuleResult, fmt.Sprintf("a call returns that it enqueued %d values, and the error %v; it committed to %d, and to ErrFull: %t", put, err, c.earlier+c.completed, c.full), rest...)
	case closed && len(rest) > 0:
		g.Closed(rest[0])
		rest = rest[1:]
	case closed && g.close == nil:
		g.Fail(abshist.RuleLegal, "an empty batch finds the queue closed before any close")
	case full:
		rest = rest[1:]
	}
	for _, e := range rest {
		g.Withdraw(e)
	}
	g.Unlock()
	g.end(c)
	return err
}

func (g *ghost[T]) startDequeue(site Site) Call[T] {
	c := g.newCall(site)
	g.Lock()
	g.addDequeue(c)
	g.Unlock()
	return c
}

func (g *ghost[T]) addDequeue(c Call[T]) {
	c.events, c.arrivals = append(c.events, g.StartDequeue(c.site)), g.arrivals.Load()
}

// Remove commits the call's taking of e's value. A batch's later events start here, one by one,
// which is within the real call and so only adds to the order.
func (g *ghost[T]) Remove(c Call[T], e *abshist.QueueEvent[T]) {
	if c.completed == len(c.events) {
		g.addDequeue(c)
	}
	g.Take(c.Event(), e)
	c.completed++
	c.carries++
	if g.untaken--; g.untaken == 0 && g.close != nil {
		g.drained.Store(true)
	}
}

// helpedDequeue returns the ghost of a parked dequeue, which has no event yet.
func (g *ghost[T]) helpedDequeue() Call[T] { return g.newCall(0) }

// handOver commits the step at which an enqueue gives its value to a waiting dequeue. That is the
// paper's helping: the producer starts and completes the event of a call that is parked. The value stays
// the producer's to carry, since that may hold room for it.
func (g *ghost[T]) handOver(enqueue, dequeue Call[T]) {
	g.Remove(dequeue, g.accept(enqueue))
	g.Helped(dequeue.Event(), 0) // receive says whose it is
	dequeue.carries--
}

// takeOver commits the step at which a dequeue takes the value of a waiting enqueue, and so completes
// that call's event too.
func (g *ghost[T]) takeOver(enqueue, dequeue Call[T]) {
	g.Helped(enqueue.Event(), enqueue.site)
	g.Remove(dequeue, g.accept(enqueue))
	enqueue.carries--
}

// arrive numbers a dequeue that is about to join the line.
func (g *ghost[T]) arrive() uint64 { return g.arrivals.Add(1) }

// receive ends a dequeue whose event another goroutine has completed, as the call at site. It asserts
// that the event lies within that call.
func (g *ghost[T]) receive(c Call[T], site Site, arrival uint64, v T) {
	g.Lock()
	if g.Helped(c.Event(), site); c.arrivals < arrival {
		g.Fail(abshist.RuleResult, "a call returns the result of a dequeue that started before it came to wait", c.Event())
	}
	g.Unlock()
	g.endDequeue(c, v, true)
}

func (g *ghost[T]) endDequeue(c Call[T], v T, ok bool) {
	g.Return(c.events[0], v, ok)
	g.end(c)
}

func (g *ghost[T]) endDequeues(c Call[T], vs []T) {
	if len(vs) > len(c.events) {
		g.Lock()
		g.Fail(abshist.RuleResult, fmt.Sprintf("a batch returns %d values, but committed to %d", len(vs), c.completed), c.events...)
		g.Unlock()
	}
	for i, d := range c.events {
		var v T
		if i < len(vs) {
			v = vs[i]
		}
		g.Return(d, v, i < len(vs))
	}
	g.end(c)
}

// BetweenPasses marks the instant between the two passes of the call's emptiness check, in an
// atomic block of its own.
func (g *ghost[T]) BetweenPasses(c Call[T]) {
	g.Lock()
	g.Mark(c.Event())
	g.Unlock()
}

// FoundEmpty commits the call to "empty" at its mark, in an atomic block of its own.
func (g *ghost[T]) FoundEmpty(c Call[T]) {
	g.Lock()
	g.Empty(c.Event())
	g.Unlock()
}

// foundDrained commits a dequeue to ErrClosed as it returns, in an atomic block of its own. A queue
// stays drained, so that instant is as good as the one at which it looked.
func (g *ghost[T]) foundDrained(site Site) {
	g.Lock()
	g.Closed(g.StartDequeue(site))
	g.Unlock()
}

// closes commits the first Close, at the step that closes the queue, and reports whether this is it.
// The zero site is that of an enqueue which completes another goroutine's Close.
func (g *ghost[T]) closes(site Site) bool {
	if g.close != nil {
		return false
	}
	if g.close = g.Close(site); site == 0 {
		g.Helped(g.close, site)
	}
	g.drained.Store(g.untaken == 0)
	return true
}

// endClose commits a Close that has no event yet, as it returns.
func (g *ghost[T]) endClose(site Site, committed bool) {
	if !committed && site != 0 {
		g.Lock()
		if !g.closes(site) {
			g.Close(site)
		}
		g.Unlock()
	}
}

// isDrained reports whether the history has its Close and every accepted value's dequeue.
func (g *ghost[T]) isDrained() bool { return g.drained.Load() }

// endDrained checks the answer of a Drained, at whose start isDrained said was. A queue stays drained,
// so true must hold at the end, and false at the start. Only true is an event.
func (g *ghost[T]) endDrained(site Site, was, answer bool) {
	if !was && !answer {
		return
	}
	g.Lock()
	if answer {
		g.Drained(site)
	} else {
		g.Fail(abshist.RuleLegal, fmt.Sprintf("Drained returns false at %v, but follows the close and the dequeue of every value", site), g.close)
	}
	g.Unlock()
}

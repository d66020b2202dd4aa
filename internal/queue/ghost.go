//go:build abshist

package queue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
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
type Ghost[T any] = *ghost[T]

type ghost[T any] struct {
	*abshist.QueueWatcher[T]
	capacity int
	untaken  int
	highest  position[T] // of any completed enqueue
}

// A position is an enqueue with the last slot or instant that it may occupy.
type position[T any] struct {
	event *abshist.QueueEvent[T]
	last  uint64
}

// A Call is the ghost of one call into a Core: its events, in order.
type Call[T any] = *call[T]

type call[T any] struct {
	site      Site
	events    []*abshist.QueueEvent[T]
	completed int
	floor     position[T] // the highest of the enqueues that precede the next event
	one       [1]*abshist.QueueEvent[T]
}

// Event returns the call's first uncompleted event, or failing that its last.
func (c *call[T]) Event() *abshist.QueueEvent[T] {
	return c.events[min(c.completed, len(c.events)-1)]
}

// NewGhost starts watching a queue.
func NewGhost[T any](cfg Config) Ghost[T] {
	return &ghost[T]{QueueWatcher: abshist.WatchQueue[T](cfg.Monitor), capacity: cfg.Capacity}
}

func newCall[T any](site Site) Call[T] {
	c := &call[T]{site: site}
	c.events = c.one[:0]
	return c
}

func (g *ghost[T]) startEnqueue(site Site, v T) Call[T] { return g.startEnqueues(site, []T{v}) }

func (g *ghost[T]) startEnqueues(site Site, vs []T) Call[T] {
	c := newCall[T](site)
	g.Lock()
	for _, v := range vs {
		c.events = append(c.events, g.StartEnqueue(site, v))
	}
	c.floor = g.highest
	g.Unlock()
	return c
}

// Publish completes the call's next n enqueues, in order, and returns their events. They occupy
// the slots or instants from first to last.
//
// It asserts INV_ALG: an enqueue that precedes another has the lower slot, or the earlier timestamp.
func (g *ghost[T]) Publish(c Call[T], n int, first, last uint64) []*abshist.QueueEvent[T] {
	events := c.events[c.completed:][:n]
	for _, e := range events {
		g.CompleteEnqueue(e)
		if c.completed > 0 {
			g.Order(c.events[c.completed-1], e)
		}
		c.completed++
	}
	if c.floor.event != nil && first <= c.floor.last {
		g.Fail(RuleAlgorithm, fmt.Sprintf("an enqueue has the slot or timestamp %d, but one that precedes it has %d", first, c.floor.last), c.floor.event, events[0])
	}
	c.floor = position[T]{event: events[n-1], last: last}
	if last >= g.highest.last {
		g.highest = c.floor
	}
	if g.untaken += n; g.capacity > 0 && g.untaken > g.capacity {
		g.Fail(RuleCapacity, fmt.Sprintf("the queue holds %d values, and its capacity is %d", g.untaken, g.capacity), events...)
	}
	return events
}

// endEnqueues ends a call that reports its first put values as enqueued and the rest as refused.
func (g *ghost[T]) endEnqueues(c Call[T], put int) {
	if put < len(c.events) {
		g.Lock()
		for _, e := range c.events[put:] {
			g.Withdraw(e)
		}
		g.Unlock()
	}
	if put > c.completed {
		var none T
		g.Return(c.Event(), none, false) // reports that it is uncompleted
	}
}

func (g *ghost[T]) startDequeue(site Site) Call[T] {
	c := newCall[T](site)
	g.Lock()
	c.events = append(c.events, g.StartDequeue(site))
	g.Unlock()
	return c
}

// Remove commits the call's taking of e's value. A batch's later events start here, one by one,
// which is within the real call and so only adds to the order.
func (g *ghost[T]) Remove(c Call[T], e *abshist.QueueEvent[T]) {
	if c.completed == len(c.events) {
		c.events = append(c.events, g.StartDequeue(c.site))
	}
	g.Take(c.Event(), e)
	c.completed++
	g.untaken--
}

// handOver commits the step at which an enqueue gives its value to a waiting dequeue. That is the
// paper's helping: the producer starts and completes the event of a call that is parked.
func (g *ghost[T]) handOver(enqueue, dequeue Call[T]) {
	e := enqueue.Event()
	g.CompleteEnqueue(e)
	enqueue.completed++
	g.untaken++
	g.Remove(dequeue, e)
}

// receive ends a dequeue whose event another goroutine has completed, as the call at site.
func (g *ghost[T]) receive(c Call[T], _ Site, v T) {
	g.Lock() // the giver's block may still be open
	d := c.events[0]
	g.Unlock()
	g.Return(d, v, true)
}

func (g *ghost[T]) endDequeue(c Call[T], v T, ok bool) { g.Return(c.events[0], v, ok) }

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

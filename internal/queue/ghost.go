//go:build abshist

package queue

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/abshist"
)

// The invariants that the queues assert, besides those of the monitor.
const (
	RuleAlgorithm  abshist.Rule = "INV_ALG"
	RuleWellFormed abshist.Rule = "INV_WF"
)

// Site is where the application called.
type Site = abshist.Site

// Caller returns the site of the call of the exported method that calls it.
func Caller() Site { return abshist.Caller(2) }

// Ghost is the ghost state that the two queues have in common. A method must be called inside an
// atomic block, unless it starts or ends a call or says that it has a block of its own.
//
// The watcher reuses events, so none may be used once its value can have been delivered.
type Ghost[T any] = *ghost[T]

type ghost[T any] struct {
	*abshist.QueueWatcher[T]
	capacity int
	calls    *sync.Pool  // of those that have ended
	drained  atomic.Bool // closed, and nothing is untaken
	turns[T]

	// Guarded by the atomic blocks.
	untaken int
	highest position // of any completed enqueue
	emptyAt uint64   // the last ticket given out before a dequeue that found the queue empty
	close   *abshist.QueueEvent[T]
}

// A position is the last slot or instant that an enqueue may occupy.
type position struct {
	last  uint64
	site  Site
	known bool
}

// A Call is the ghost of one call, or of one run of a batch. It must not be used once it is ended.
// Its events start as late as they can, which is within the real call and so only adds to the order.
type Call[T any] = *call[T]

type call[T any] struct {
	site      Site
	events    []*abshist.QueueEvent[T]
	completed int // of events, with a value
	one       [1]*abshist.QueueEvent[T]
	refused   bool // it has committed to "full" or "empty"
	place[T]

	value    [1]T     // of an enqueue, until its event starts
	floor    position // of an enqueue: the highest of those that precede the next event
	lookedAt uint64   // of a dequeue: the last ticket given out before its event started
}

// Values are those that a call is about to put.
type Values[T any] = []T

// One returns the values of a call that puts *v.
func (*ghost[T]) One(c Call[T], v *T) Values[T] {
	c.value[0] = *v
	return c.value[:]
}

// All returns the values of a batch.
func (*ghost[T]) All(vs []T) Values[T] { return vs }

// Event returns the call's first uncompleted event, or failing that its last.
func (c *call[T]) Event() *abshist.QueueEvent[T] {
	return c.events[min(c.completed, len(c.events)-1)]
}

// NewGhost starts watching a queue.
func NewGhost[T any](cfg Config) Ghost[T] {
	g := &ghost[T]{QueueWatcher: abshist.WatchQueue[T](cfg.Monitor), capacity: cfg.Capacity, calls: new(sync.Pool)}
	if g.ReuseEvents(); cfg.Capacity > 0 {
		g.Bound(cfg.Capacity)
	}
	return g
}

func (g *ghost[T]) newEnqueue(site Site) Call[T] { return g.newCall(site, &g.producers) }
func (g *ghost[T]) newDequeue(site Site) Call[T] { return g.newCall(site, &g.consumers) }

func (g *ghost[T]) newCall(site Site, side *ghostLine[T]) Call[T] {
	c, ok := g.calls.Get().(Call[T])
	if !ok {
		c = new(call[T])
	}
	g.enter()
	c.site, c.events, c.side, c.ticket = site, c.one[:0], side, g.tickets.Add(1)
	return c
}

func (g *ghost[T]) end(c Call[T]) {
	running := !c.joined
	*c = call[T]{}
	if g.calls.Put(c); running {
		g.exit()
	}
}

// add gives c the event e. That of a call which has joined a line is started by another goroutine.
func (g *ghost[T]) add(c Call[T], e *abshist.QueueEvent[T]) {
	if c.events = append(c.events, e); c.listed {
		g.Helped(e, c.site)
	}
}

// Abandon withdraws the call's uncompleted events, in a block of its own.
func (g *ghost[T]) Abandon(c Call[T]) {
	if c.completed < len(c.events) {
		g.Lock()
		g.withdraw(c)
		g.Unlock()
	}
}

func (g *ghost[T]) withdraw(c Call[T]) {
	for _, e := range c.events[c.completed:] {
		g.Withdraw(e)
	}
	c.events = c.events[:c.completed]
}

// misreports says, in a block of its own, that a call returns something else than it committed to.
func (g *ghost[T]) misreports(c Call[T], returns string) {
	g.Lock()
	g.Fail(abshist.RuleResult, fmt.Sprintf("the call at %v returns %s, but committed to %d values, and to a refusal: %t", c.site, returns, c.completed, c.refused))
	g.Unlock()
}

// HandOver commits the instant at which an enqueue gives its value to a parked dequeue. That is the
// paper's helping: the producer starts and completes the event of another call.
func (g *ghost[T]) HandOver(enqueue, dequeue Call[T], v *T) {
	g.Start(enqueue, g.One(enqueue, v))
	g.Remove(dequeue, g.accept(enqueue))
}

// closes commits the first Close, at the step that closes the queue. The zero site is that of an
// enqueue which completes another goroutine's Close.
func (g *ghost[T]) closes(site Site) {
	if g.close = g.Close(site); site == 0 {
		g.Helped(g.close, site)
	}
	g.drained.Store(g.untaken == 0)
}

// endClose ends a Close, and commits it if it was not the first.
func (g *ghost[T]) endClose(site Site, committed bool) {
	if !committed && site != 0 {
		g.Lock()
		g.saysClosed(true)
		g.Close(site)
		g.Unlock()
	}
	g.exit()
}

// saysClosed checks the answer of a Closed.
func (g *ghost[T]) saysClosed(answer bool) {
	if answer != (g.close != nil) {
		g.Fail(abshist.RuleLegal, fmt.Sprintf("a call finds that the queue is closed: %t, and the history says otherwise", answer), g.close)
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

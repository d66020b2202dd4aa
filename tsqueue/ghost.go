//go:build abshist

package tsqueue

import (
	"fmt"
	"sort"

	"go.uber.org/atomic"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/queue"
	"github.com/commitpoint/commitpoint/timestamp"
)

// ghost has the commitment points of the paper's figures.
type ghost[T any] struct{ queue.Ghost[T] }

// poolGhost is the paper's abstract pool, with G_ts.
type poolGhost[T any] struct {
	values []stampedEvent[T] // oldest first
	taken  uint64
}

type stampedEvent[T any] struct {
	event *abshist.QueueEvent[T]
	ts    timestamp.Timestamp
}

type segmentGhost[T any] struct{ pool *poolGhost[T] }

// start starts the enqueues of the first n of vs, which have their room, in a block of its own.
func (g ghost[T]) start(call queue.Call[T], vs queue.Values[T], n int) {
	g.Lock()
	g.Start(call, vs[:n])
	g.Unlock()
}

// stamped asserts that slot i has a proper timestamp (INV_WF), which the clock's counter has reached
// (INV_ALG iii). Call it outside a block.
func (g ghost[T]) stamped(call queue.Call[T], q *pools[T], s *segment[T], i uint64) {
	fail := func(rule abshist.Rule, detail string) {
		g.Lock()
		g.Fail(rule, fmt.Sprintf(detail, s.stamps[i]), call.Event())
		g.Unlock()
	}
	if ts := s.stamps[i]; ts.Start > ts.End || ts == timestamp.Top() {
		fail(queue.RuleWellFormed, "the clock returned %v, which is not a timestamp that a value can have")
	} else if now, ok := g.read(q); ok && now.Before(ts) {
		fail(queue.RuleAlgorithm, "the clock's Read is before the timestamp %v, which its Now has returned")
	}
}

// read reads the clock, if that can be done and does not panic.
func (ghost[T]) read(q *pools[T]) (now timestamp.Timestamp, ok bool) {
	if q.reader == nil {
		return now, false
	}
	now, f := guarded(q.reader.Read)
	return now, f == nil
}

// insert completes the enqueues of n slots. Holders of a lease may have overlapped before they got
// it, so it orders them as the pool does, and asserts that their timestamps agree (INV_ALG ii).
func (g ghost[T]) insert(call queue.Call[T], p *pool[T], s *segment[T], i, n uint64) {
	abstract, ts := &p.ghost, s.stamps[i]
	s.ghost.pool = abstract
	events := g.Publish(call, int(n), ts.Start, ts.End)
	if len(abstract.values) > 0 {
		last := abstract.values[len(abstract.values)-1]
		if !last.ts.Before(ts) {
			g.Fail(queue.RuleAlgorithm, fmt.Sprintf("a pool holds the timestamp %v ahead of %v", last.ts, ts), last.event, events[0])
		}
		g.Order(last.event, events[0])
	}
	if abstract.taken+uint64(len(abstract.values)) != s.base+i {
		g.Fail(queue.RuleWellFormed, fmt.Sprintf("slot %d is published, but is not the next of its pool", s.base+i), events[0])
	}
	for _, e := range events {
		abstract.values = append(abstract.values, stampedEvent[T]{event: e, ts: ts})
	}
}

// visit orders the values in p that are not later than start_ts before the dequeue, in a block of
// its own. They form a chain, so one edge from the newest of them does it.
func (g ghost[T]) visit(call queue.Call[T], p *pool[T], startTS uint64) {
	g.Lock()
	values := p.ghost.values
	n := len(values)
	if n > 0 && values[n-1].ts.Start > startTS {
		n = sort.Search(n, func(i int) bool { return values[i].ts.Start > startTS })
	}
	if n > 0 {
		g.Order(values[n-1].event, call.Event())
	}
	g.Unlock()
}

// remove commits the removal of n slots. It asserts INV_WF: they are the oldest of their pool, and
// each belongs to one enqueue, whose timestamp it has.
func (g ghost[T]) remove(call queue.Call[T], s *segment[T], front, n uint64) {
	abstract := s.ghost.pool
	for i := front; i < front+n; i++ {
		if abstract == nil || len(abstract.values) == 0 || abstract.taken != s.base+i || abstract.values[0].ts != s.stamps[i] {
			g.Fail(queue.RuleWellFormed, fmt.Sprintf("slot %d is taken, but does not hold the oldest value of its pool", s.base+i), call.Event())
			return
		}
		g.Remove(call, abstract.values[0].event)
		abstract.values[0] = stampedEvent[T]{}
		abstract.values, abstract.taken = abstract.values[1:], abstract.taken+1
	}
	if len(abstract.values) == 0 {
		abstract.values = nil // or the array of a past burst would stay
	}
}

// A producerGuard detects overlapping calls of one Producer.
type producerGuard struct{ busy atomic.Bool }

func (g *producerGuard) enter() {
	if g.busy.Swap(true) {
		panic("tsqueue: a Producer is used by two goroutines at once; give each its own, or call Queue.Enqueue")
	}
}

func (g *producerGuard) leave() { g.busy.Store(false) }

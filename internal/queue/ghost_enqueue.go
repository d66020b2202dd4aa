//go:build abshist

package queue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
)

// Start starts the enqueues of those of vs that have none. In a bounded queue they have their room.
func (g *ghost[T]) Start(c Call[T], vs Values[T]) {
	pending := len(c.events) - c.completed
	if pending == 0 {
		c.floor = g.highest
	}
	for i := pending; i < len(vs); i++ {
		g.add(c, g.StartEnqueue(c.site, vs[i]))
	}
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
	if c.floor.known && first <= c.floor.last {
		g.Fail(RuleAlgorithm, fmt.Sprintf("an enqueue has the slot or timestamp %d, but one that precedes it, at %v, has %d", first, c.floor.site, c.floor.last), events[0])
	}
	c.floor = position{last: last, site: c.site, known: true}
	if last >= g.highest.last {
		g.highest = c.floor
	}
	return events
}

// accept completes the call's next enqueue, and orders it before the one after.
func (g *ghost[T]) accept(c Call[T]) *abshist.QueueEvent[T] {
	e := c.events[c.completed]
	g.CompleteEnqueue(e)
	g.inTurn(c, e)
	if c.completed++; c.completed < len(c.events) {
		g.Order(e, c.events[c.completed])
	}
	g.untaken++
	return e
}

// mayBeFull starts a refusal between the two passes of the check for "full", in a block of its own.
func (g *ghost[T]) mayBeFull(c Call[T], v *T) {
	g.Lock()
	g.add(c, g.StartRefusal(c.site, *v))
	g.Unlock()
}

// foundFull commits or withdraws that refusal, in the block that finds the queue open or closed.
func (g *ghost[T]) foundFull(c Call[T], full bool) {
	if c.refused = full; full {
		g.Full(c.Event())
		c.events = c.events[:0]
	} else {
		g.withdraw(c)
	}
}

// endEnqueue ends a call that returns f for *v. A queue stays closed, so ErrClosed is committed only here.
func (g *ghost[T]) endEnqueue(c Call[T], v *T, f *Failure) {
	if (f == nil) != (c.completed == 1) || (f == NoRoom) != c.refused {
		g.misreports(c, f.text("nil"))
	} else if f == Sealed {
		g.Lock()
		g.Start(c, g.One(c, v))
		g.Closed(c.Event())
		g.Unlock()
		c.events = nil
	}
	g.Abandon(c)
	g.end(c)
}

// endRun ends a run of a batch, which reports n values as enqueued.
func (g *ghost[T]) endRun(c Call[T], n int) {
	if n != c.completed {
		g.misreports(c, fmt.Sprint(n, " values"))
	}
	g.Abandon(c)
	g.end(c)
}

// text names f for a report.
func (f *Failure) text(success string) string {
	switch f {
	case nil:
		return success
	case NoRoom:
		return "full"
	case Empty:
		return "empty"
	case Sealed:
		return "closed"
	case cancelled:
		return "its context's error"
	}
	return "by a panic"
}

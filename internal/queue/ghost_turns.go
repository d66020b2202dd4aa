//go:build abshist

package queue

import (
	"fmt"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/abshist"
)

// The promises about parked calls.
const (
	ruleTurns  abshist.Rule = "turns"
	ruleParked abshist.Rule = "parked"
)

// turns has the ghost's own record of the lines, which it holds the real ones against.
type turns[T any] struct {
	tickets atomic.Uint64 // numbers the calls as they begin
	running atomic.Int64  // the calls that have begun, and have neither joined a line nor ended
	parked  atomic.Int64

	consumers, producers ghostLine[T] // guarded by the atomic blocks
}

type ghostLine[T any] struct{ first, last *call[T] }

// A place is what turns knows of a call.
type place[T any] struct {
	side           *ghostLine[T]
	ticket         uint64
	joined, listed bool
	joinedAt       uint64 // the last ticket given out before it joined
	done           <-chan struct{}
	ahead, behind  *call[T]
}

// inTurn asserts that c, whose event e moves a value, is first in its line, or else began before the
// first had joined.
func (g *ghost[T]) inTurn(c Call[T], e *abshist.QueueEvent[T]) {
	switch first := c.side.first; {
	case c.joined && !c.listed:
		g.Fail(ruleTurns, "a value is moved for a call that has left its line", e)
	case first != nil && first != c && (c.listed || c.ticket > first.joinedAt):
		g.Fail(ruleTurns, fmt.Sprintf("a call passes one that parked before it, at %v", first.site), e)
	}
}

// joins puts c in its line, in a block of its own.
func (g *ghost[T]) joins(c Call[T], done <-chan struct{}) {
	g.Lock()
	c.joined, c.listed, c.joinedAt, c.done = true, true, g.tickets.Load(), done
	if c.ahead, c.side.last = c.side.last, c; c.ahead == nil {
		c.side.first = c
	} else {
		c.ahead.behind = c
	}
	g.parked.Add(1)
	g.running.Add(-1)
	g.atRest()
	g.Unlock()
}

// leaves takes c out of its line, in a block of its own. It asserts that one which gives up has cause.
func (g *ghost[T]) leaves(c Call[T], f *Failure) {
	g.Lock()
	if c.ahead == nil {
		c.side.first = c.behind
	} else {
		c.ahead.behind = c.behind
	}
	if c.behind == nil {
		c.side.last = c.ahead
	} else {
		c.behind.ahead = c.ahead
	}
	c.listed = false
	if g.parked.Add(-1); f == cancelled {
		select {
		case <-c.done:
		default:
			g.Fail(ruleTurns, fmt.Sprintf("the call at %v loses its place, though its context is not done", c.site))
		}
	}
	g.Unlock()
}

// enter and exit bracket a call that can make it another's turn.
func (g *ghost[T]) enter() { g.running.Add(1) }

func (g *ghost[T]) exit() {
	if g.running.Add(-1) == 0 && g.parked.Load() > 0 {
		g.Lock()
		g.atRest()
		g.Unlock()
	}
}

// atRest asserts that, if no call is running, none that is parked could go on.
func (g *ghost[T]) atRest() {
	if g.running.Load() > 0 {
		return
	}
	stuck := g.consumers.first
	if stuck == nil || g.untaken == 0 && g.close == nil {
		if stuck = g.producers.first; stuck == nil || g.untaken == g.capacity && g.close == nil {
			return
		}
	}
	g.Fail(ruleParked, fmt.Sprintf("the call at %v stays parked, though no other is running; the queue holds %d values, its capacity is %d, and it is closed: %t",
		stuck.site, g.untaken, g.capacity, g.close != nil))
}

//go:build abshist

package queue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
)

// StartClaim starts the event of a try in the core, in a block of its own.
func (g *ghost[T]) StartClaim(c Call[T]) {
	g.Lock()
	g.addDequeue(c)
	g.Unlock()
}

func (g *ghost[T]) addDequeue(c Call[T]) {
	g.add(c, g.StartDequeue(c.site))
	c.lookedAt, c.refused = g.tickets.Load(), false
}

// Remove commits the call's taking of e's value. A batch's later events start here, one by one.
func (g *ghost[T]) Remove(c Call[T], e *abshist.QueueEvent[T]) {
	if c.completed == len(c.events) {
		g.addDequeue(c)
	}
	g.Take(c.Event(), e)
	g.inTurn(c, c.Event())
	c.completed++
	if g.untaken--; g.untaken == 0 && g.close != nil {
		g.drained.Store(true)
	}
}

// BetweenPasses marks the instant between the two passes of the call's emptiness check, in an
// atomic block of its own.
func (g *ghost[T]) BetweenPasses(c Call[T]) {
	g.Lock()
	g.Mark(c.Event())
	g.Unlock()
}

// FoundEmpty commits the call's try to "empty" at its mark, in an atomic block of its own.
func (g *ghost[T]) FoundEmpty(c Call[T]) {
	z := c.Event()
	c.events, c.refused = c.events[:c.completed], true
	g.Lock()
	g.Empty(z)
	g.emptyAt = max(g.emptyAt, c.lookedAt)
	g.Unlock()
	g.Return(z, *new(T), false)
}

// endDequeue ends a call that returns *v or f. A queue stays drained, so ErrClosed is committed only here.
func (g *ghost[T]) endDequeue(c Call[T], v *T, f *Failure) {
	switch {
	case (f == nil) != (c.completed == 1):
		g.misreports(c, f.text("a value"))
	case f == nil:
		g.Return(c.events[0], *v, true)
	case f == Sealed:
		g.Lock()
		g.Closed(g.StartDequeue(c.site))
		g.Unlock()
	case f == Empty && !c.refused: // behind parked calls, it goes by the try that it made for the first
		g.Lock()
		if g.emptyAt < c.ticket {
			g.Fail(abshist.RuleResult, fmt.Sprintf("the call at %v returns empty, but no dequeue has found the queue so since it began", c.site))
		}
		g.Unlock()
	}
	g.Abandon(c)
	g.end(c)
}

// endClaims ends a run of a batch, which delivers vs.
func (g *ghost[T]) endClaims(c Call[T], vs []T) {
	if len(vs) != c.completed {
		g.misreports(c, fmt.Sprint(len(vs), " values"))
	}
	for i := range min(len(vs), c.completed) {
		g.Return(c.events[i], vs[i], true)
	}
	g.Abandon(c)
	g.end(c)
}

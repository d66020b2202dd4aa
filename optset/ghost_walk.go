//go:build abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// This file has the commitment points of the ordered lookups, of a pop that finds nothing to take, and of
// a map's calls that change nothing. Those cannot be placed in the past as a set's are, for the store that
// a stalled call saw may have retired, and no later one has its value.
//
// Such a call takes effect at the last instant at which its final link was in the list: when it reads
// the link, or, if the node is removed first, just before that. So the ghost state keeps each lookup on a
// node that is in the list, and a remove takes the next step for all that stand on its node. The link
// can no longer change, so each will read the same when it gets there.

// A position is where a call stands. Any goroutine may change it, in an atomic block.
type position[K, V any] struct {
	on            *node[K, V]       // in the list; nil once the call's walk has committed it
	before, after *eventState[K, V] // among the node's visitors. The head is never removed, and keeps none.
}

// A walk is the traversal whose last link may decide a call. The zero value is any other traversal.
type walk[K, V any] struct{ e *eventState[K, V] }

func (e event[K, V]) walk() walk[K, V] {
	if e.op == abshist.Insert || e.op == abshist.Remove || e.op == abshist.Contains || e.op == abshist.Update && !e.idle {
		return walk[K, V]{}
	}
	return walk[K, V]{e.eventState}
}

// begin opens the atomic block of one read, which a commit method ends.
func (w walk[K, V]) begin() {
	if w.e != nil {
		w.e.w.Lock()
	}
}

// commitStart follows a read of p's mark. The mark is set outside any block, so it may have changed since,
// but p stays in the list until this block ends. A pop stays on the head: it commits here only if it takes nothing.
func (w walk[K, V]) commitStart(p *node[K, V], marked bool) {
	if e := w.e; e != nil {
		if !marked && e.on == e.head && !e.pops() {
			e.moveTo(p)
		}
		e.w.Unlock()
	}
}

// commitKnown follows the read by which a call that changes nothing is sure, or not, that its key now has
// the node c, or none.
func (w walk[K, V]) commitKnown(c *node[K, V], sure bool) {
	if e := w.e; e != nil {
		if sure {
			e.moveTo(nil)
			e.w.CommitFound(e.call, c.store())
		}
		e.w.Unlock()
	}
}

// store returns the call that linked n, or nil for nil.
func (n *node[K, V]) store() *abshist.SetCall[K] {
	if n == nil {
		return nil
	}
	return n.ghost.insert
}

// commitStep follows a read of p's link. If the call stands elsewhere, the remove of p has taken this step.
func (w walk[K, V]) commitStep(p *node[K, V]) {
	if e := w.e; e != nil {
		if e.on == p && (!e.pops() || !e.takes(p.next.Peek())) {
			e.advance()
		}
		e.w.Unlock()
	}
}

func (e *eventState[K, V]) pops() bool {
	return e.op == abshist.PopMin || e.op == abshist.PopMax || e.op == abshist.PopMinUpTo
}

// takes reports whether a pop has something to take, if c follows the head.
func (e *eventState[K, V]) takes(c *node[K, V]) bool {
	return c != nil && (e.op != abshist.PopMinUpTo || e.w.Compare(c.ghost.insert, e.call) <= 0)
}

// advance moves the call along its node's link. If that link is its last, it commits the call, or else
// the call has something to change, and goes back to the head for its next search.
func (e *eventState[K, V]) advance() {
	p, c := e.on, e.on.next.Peek()
	if c != nil && e.passes(c) {
		e.moveTo(c)
		return
	}
	e.moveTo(nil)
	var found *abshist.SetCall[K]
	switch e.op {
	case abshist.PopMin, abshist.PopMax, abshist.PopMinUpTo:
	case abshist.Max, abshist.Floor, abshist.Lower:
		found = p.ghost.insert
	case abshist.Min, abshist.Ceiling, abshist.Higher:
		found = c.store()
	default:
		if c != nil && e.w.Compare(c.ghost.insert, e.call) == 0 {
			found = c.ghost.insert
		}
		if e.op != abshist.Load && (found != nil) != (e.op == abshist.LoadOrStore) {
			e.on = e.head
			return
		}
	}
	e.w.CommitFound(e.call, found)
}

// passes reports whether c, which is in the list, is below the call's cut.
func (e *eventState[K, V]) passes(c *node[K, V]) bool {
	switch e.op {
	case abshist.Min, abshist.PopMin, abshist.PopMax, abshist.PopMinUpTo:
		return false
	case abshist.Max:
		return true
	case abshist.Floor, abshist.Higher:
		return e.w.Compare(c.ghost.insert, e.call) <= 0
	default:
		return e.w.Compare(c.ghost.insert, e.call) < 0
	}
}

func (e *eventState[K, V]) moveTo(n *node[K, V]) {
	if e.before != nil {
		e.before.after = e.after
	} else if e.on != e.head {
		e.on.ghost.visitors = e.after
	}
	if e.after != nil {
		e.after.before = e.before
	}
	if e.position = (position[K, V]{on: n}); n == nil {
		return
	}
	if e.after, n.ghost.visitors = n.ghost.visitors, e; e.after != nil {
		e.after.before = e
	}
}

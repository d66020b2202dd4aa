//go:build abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// This file has the commitment points of the ordered lookups, and of a pop that finds the set empty.
//
// Such a call takes effect at the last instant at which its final link was in the list: when it reads
// the link, or, if the node is removed first, just before that. So the ghost state keeps each lookup on a
// node that is in the list, and a remove takes the next step for all that stand on its node. The link
// can no longer change, so each will read the same when it gets there.

// A position is where a call stands. Any goroutine may change it, in an atomic block.
type position[K any] struct {
	on            *node[K]       // in the list; nil once the call's walk has committed it
	before, after *eventState[K] // among the node's visitors. The head is never removed, and keeps none.
}

// A walk is the traversal whose last link decides an ordered call. The zero value is any other traversal.
type walk[K any] struct{ e *eventState[K] }

func (e event[K]) walk() walk[K] { return walk[K]{e.eventState} }

// begin opens the atomic block of one read, which a commit method ends.
func (w walk[K]) begin() {
	if w.e != nil {
		w.e.w.Lock()
	}
}

// commitStart follows a read of p's mark. The mark is set outside any block, so it may have changed since,
// but p stays in the list until this block ends. A pop stays on the head: it commits here only if the set is empty.
func (w walk[K]) commitStart(p *node[K], marked bool) {
	if e := w.e; e != nil {
		if !marked && e.on == e.head && !e.pops() {
			e.moveTo(p)
		}
		e.w.Unlock()
	}
}

// commitStep follows a read of p's link. If the call stands elsewhere, the remove of p has taken this step.
func (w walk[K]) commitStep(p *node[K]) {
	if e := w.e; e != nil {
		if e.on == p && (!e.pops() || p.next.Peek() == nil) {
			e.advance()
		}
		e.w.Unlock()
	}
}

func (e *eventState[K]) pops() bool { return e.op == abshist.PopMin || e.op == abshist.PopMax }

// advance moves the call along its node's link, or commits it if that link is its last.
func (e *eventState[K]) advance() {
	p, c := e.on, e.on.next.Peek()
	if c != nil && e.passes(c) {
		e.moveTo(c)
		return
	}
	e.moveTo(nil)
	var found *abshist.SetCall[K]
	if e.op == abshist.Max || e.op == abshist.Floor {
		found = p.ghost.insert
	} else if c != nil {
		found = c.ghost.insert
	}
	e.w.CommitFound(e.call, found)
}

// passes reports whether c, which is in the list, is below the call's cut.
func (e *eventState[K]) passes(c *node[K]) bool {
	switch e.op {
	case abshist.Floor:
		return e.w.Compare(c.ghost.insert, e.call) <= 0
	case abshist.Ceiling:
		return e.w.Compare(c.ghost.insert, e.call) < 0
	default:
		return e.op == abshist.Max
	}
}

func (e *eventState[K]) moveTo(n *node[K]) {
	if e.before != nil {
		e.before.after = e.after
	} else if e.on != e.head {
		e.on.ghost.visitors = e.after
	}
	if e.after != nil {
		e.after.before = e.before
	}
	if e.position = (position[K]{on: n}); n == nil {
		return
	}
	if e.after, n.ghost.visitors = n.ghost.visitors, e; e.after != nil {
		e.after.before = e
	}
}

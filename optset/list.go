package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file is the paper's algorithm: a sorted list that alone decides what is in the set.

// A node holds one key and its value. They are present exactly while the node is reachable from the
// head. Neither ever changes: a store replaces the node, so whoever finds it reads the two together.
type node[K, V any] struct {
	ghost ghostNode[K, V]
	value V // not last, where an empty one would take room
	key   K

	// next has a larger key, or is nil at the end of the list. It changes under a claim, and never
	// once the node is marked, so a search that stands on a removed node can go on.
	next step.Pointer[node[K, V]]

	marked step.Bool // set just before the node is unlinked; an unmarked node is in the list
}

// locate returns nodes p and c, on either side of x, that were neighbours in the list at some instant
// of the call. found reports whether x is below(c.key). at is find(x).
func (s *core[K, V]) locate(w walk[K, V], at place[K, V], x cut[K]) (p, c *node[K, V], found bool) {
	var known *node[K, V] // the leaf's first node above x
	if live := at.below(); live != 0 {
		p = at.leaf.slot(bits.Len64(live) - 1).hint.Load()
	}
	rest := at.state.positions() >> (at.rank & 63)
	if rest&(rest-1) != 0 { // more than the end mark
		known = at.leaf.slot(at.rank + bits.TrailingZeros64(rest)).hint.Load()
	}
	if !at.holds() || p == nil || !mayStart(w, p) {
		p, known = s.startBelow(w, at, x), nil
	}
	for ; ; p = c {
		if c = s.next(w, p); c == nil {
			return p, nil, false
		}
		if c == known { // find has compared with its key, which saves a cache miss here
			return p, known, uint64(count(at.exact))&rest != 0
		}
		if order := s.versus(c.key, x); order >= 0 {
			return p, c, order == 0
		}
	}
}

// entry returns what n holds, or false for nil.
func (n *node[K, V]) entry() (k K, v V, ok bool) {
	if n == nil {
		return k, v, false
	}
	return n.key, n.value, true
}

// mayStart reports whether a traversal may start at p, which it may if p is still in the list.
func mayStart[K, V any](w walk[K, V], p *node[K, V]) bool {
	if abshist.Enabled {
		w.begin()
	}
	marked := p.marked.Load()
	if abshist.Enabled {
		w.commitStart(p, marked)
	}
	return !marked
}

// next takes one step of a traversal.
func (s *core[K, V]) next(w walk[K, V], p *node[K, V]) *node[K, V] {
	if abshist.Enabled {
		w.begin()
	}
	c := p.next.Load()
	if abshist.Enabled {
		w.commitStep(p)
		s.ghost.traversed(p, c)
	}
	return c
}

// adjacent is the validation: it reports whether p is in the list, with c after it. A claim keeps that true.
func adjacent[K, V any](p, c *node[K, V]) bool {
	return p.next.Load() == c && !p.marked.Load()
}

// link is the atomic section of insert, on what locate returned for below(k). It returns false if
// the caller must search again. No comparison follows its first change.
func (s *core[K, V]) link(e event[K, V], at place[K, V], k K, v V, p, c *node[K, V]) bool {
	var cl claim[K, V]
	defer cl.release()
	if !s.take(&cl, at, k) || !adjacent(p, c) || !s.readyToInsert(&cl, c) {
		return false
	}
	n := &node[K, V]{ghost: e.origin(), key: k, value: v}
	preset(&n.next, c)
	defer func() { cl.state = cl.inserted(n) }() // even if a monitor's hook panics
	s.size.add(1)

	e.begin(p, c)
	p.next.Store(n)
	e.commitInsert(n)
	return true
}

// Where unlink may find its node.
const anywhere, onlyIfLast = false, true

// unlink is the atomic section of remove, on what locate returned for below(c.key), and otherwise as link.
func (s *core[K, V]) unlink(e event[K, V], at place[K, V], p, c *node[K, V], mustBeLast bool) bool {
	var cl claim[K, V]
	defer cl.release()
	if !s.take(&cl, at, c.key) || !adjacent(p, c) {
		return false
	}
	after := c.next.Load()
	if mustBeLast && after != nil || !s.readyToRemove(&cl, c) {
		return false
	}
	defer func() { cl.state = cl.removed() }()
	s.size.add(-1)

	// Until the next store c is marked and still in the set. Lookups do not trust it as a hint, but
	// find it from an earlier node; updates that would see the difference wait for this claim.
	c.marked.Store(true)

	e.begin(p, c)
	p.next.Store(after)
	e.commitRemove(p, c)
	return true
}

// relink is the atomic section of a store to a key that is present, and otherwise as unlink. One write
// takes c out and puts a new node in, which has the same key.
func (s *core[K, V]) relink(e event[K, V], at place[K, V], v V, p, c *node[K, V]) bool {
	n := &node[K, V]{ghost: e.origin(), key: c.key, value: v}
	var cl claim[K, V]
	defer cl.release()
	if !s.take(&cl, at, c.key) || !adjacent(p, c) {
		return false
	}
	if s.mutable {
		s.confirm(&cl, c)
	}
	preset(&n.next, c.next.Load())
	defer cl.replaced(n)
	c.marked.Store(true) // as in unlink

	e.begin(p, c)
	p.next.Store(n)
	e.commitReplace(c, n)
	return true
}

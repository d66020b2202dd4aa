package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file is the paper's algorithm: a sorted list that alone decides what is in the set.

// A node holds one key. The key is in the set exactly while the node is reachable from the head.
type node[K any] struct {
	ghost ghostNode[K]
	key   K // never changes

	// next has a larger key, or is nil at the end of the list. It changes under a claim, and never
	// once the node is marked, so a search that stands on a removed node can go on.
	next step.Pointer[node[K]]

	marked step.Bool // set just before the node is unlinked; an unmarked node is in the list
}

// locate returns nodes p and c, on either side of x, that were neighbours in the list at some instant
// of the call. found reports whether x is below(c.key). at is find(x).
func (s *Set[K]) locate(w walk[K], at place[K], x cut[K]) (p, c *node[K], found bool) {
	var known *node[K] // the leaf's first node above x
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
			return p, c, uint64(count(at.exact))&rest != 0
		}
		if order := s.versus(c.key, x); order >= 0 {
			return p, c, order == 0
		}
	}
}

// mayStart reports whether a traversal may start at p, which it may if p is still in the list.
func mayStart[K any](w walk[K], p *node[K]) bool {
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
func (s *Set[K]) next(w walk[K], p *node[K]) *node[K] {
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
func adjacent[K any](p, c *node[K]) bool {
	return p.next.Load() == c && !p.marked.Load()
}

// link is the atomic section of insert, on what locate returned for below(k). It returns false if
// the caller must search again. No comparison follows its first change.
func (s *Set[K]) link(e event[K], at place[K], k K, p, c *node[K]) bool {
	var cl claim[K]
	defer cl.release()
	if !s.take(&cl, at, k) || !adjacent(p, c) || !s.readyToInsert(&cl) {
		return false
	}
	n := &node[K]{ghost: e.origin(), key: k}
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
func (s *Set[K]) unlink(e event[K], at place[K], p, c *node[K], mustBeLast bool) bool {
	var cl claim[K]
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

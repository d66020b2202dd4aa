package optset

import "github.com/commitpoint/commitpoint/abshist/step"

// This file is the paper's algorithm: a sorted list that alone decides what is in the set.

// A node holds one key. The key is in the set exactly while the node is reachable from the head.
type node[K any] struct {
	ghost ghostNode[K]
	key   K // never changes

	// next has a larger key, or is nil at the end of the list. It changes under mu, and never once
	// the node is marked, so a search that stands on a removed node can go on.
	next step.Pointer[node[K]]

	mu     step.Mutex // taken in ascending order of keys
	marked step.Bool  // set under mu, just before the node is unlinked; an unmarked node is in the list
}

// locate returns nodes p and c, with p below k and c not, that were neighbours in the list at some
// instant of the call. found reports whether c holds k. at is find(k).
func (s *Set[K]) locate(at place[K], k K) (p, c *node[K], found bool) {
	if p = at.leaf.hintBelow(at.slot); p == nil {
		p = s.hintBelow(at.leaf)
	}
	for known := at.hint(); ; p = c {
		if c = s.next(p); c == nil {
			return p, nil, false
		}
		if c == known { // find has compared with its key, which saves a cache miss here
			return p, c, at.exact
		}
		if order := s.compare(c.key, k); order >= 0 {
			return p, c, order == 0
		}
	}
}

// above returns the node that followed k at some instant of the call, or nil.
func (s *Set[K]) above(k K) *node[K] {
	_, c, found := s.locate(s.find(k), k)
	if found {
		return s.next(c)
	}
	return c
}

// next takes one step of a traversal.
func (s *Set[K]) next(p *node[K]) *node[K] {
	c := p.next.Load()
	s.ghost.traversed(p, c)
	return c
}

// adjacent is the validation: it reports whether p is in the list, with c after it. The caller
// holds p.mu, which keeps that true.
func adjacent[K any](p, c *node[K]) bool {
	return p.next.Load() == c && !p.marked.Load()
}

// link is the atomic section of insert, on what locate returned. It returns the new node, or nil
// if the validation fails and the caller must search again.
func (s *Set[K]) link(e event[K], p, c *node[K], k K) *node[K] {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !adjacent(p, c) {
		return nil
	}
	n := &node[K]{ghost: e.origin(), key: k}
	n.next.Store(c)

	e.begin(p, c)
	p.next.Store(n)
	e.commitInsert(n)
	s.size.add(1)
	return n
}

// unlink is the atomic section of remove, on what locate returned. It returns false if the validation
// fails and the caller must search again.
func (s *Set[K]) unlink(e event[K], p, c *node[K]) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !adjacent(p, c) {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	after := c.next.Load()

	// Until the next store c is marked and still in the set. Lookups do not trust it as a hint, but
	// find it from an earlier node; updates that would see the difference wait for these locks.
	c.marked.Store(true)

	e.begin(p, c)
	p.next.Store(after)
	e.commitRemove(p, c)
	s.size.add(-1)
	return true
}

package optset

import "iter"

// Min returns the smallest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Min() (K, bool) {
	s.mustBeMade()
	return s.keyOf(s.next(s.head))
}

// Max returns the largest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Max() (K, bool) {
	s.mustBeMade()
	leaf := s.leafUpTo(nil)
	p := leaf.hintBelow(leaf.n)
	if p == nil {
		p = s.hintBelow(leaf)
	}
	for c := s.next(p); c != nil; c = s.next(p) {
		p = c
	}
	return s.keyOf(p)
}

// Floor returns the largest key that is not above k, or false if there is none, as of one instant
// of the call.
func (s *Set[K]) Floor(k K) (K, bool) {
	s.mustBeMade()
	p, c, found := s.locate(s.find(k), k)
	if found {
		return c.key, true
	}
	return s.keyOf(p)
}

// Ceiling returns the smallest key that is not below k, or false if there is none, as of one
// instant of the call.
func (s *Set[K]) Ceiling(k K) (K, bool) {
	s.mustBeMade()
	_, c, _ := s.locate(s.find(k), k)
	return s.keyOf(c)
}

func (s *Set[K]) keyOf(n *node[K]) (k K, ok bool) {
	if n == nil || n == s.head {
		return k, false
	}
	return n.key, true
}

// All returns the keys in strictly ascending order. It is no snapshot: it yields every key that is
// present throughout the loop, none that is absent throughout, and may or may not yield the others.
//
// It holds no lock, and the loop body may change the set. The rest of the loop sees those changes.
func (s *Set[K]) All() iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) {
		for c := s.next(s.head); c != nil && yield(c.key); {
			c = s.resume(c)
		}
	}
}

// Range is [Set.All] for the keys k with lo <= k < hi. It is empty unless lo is below hi.
func (s *Set[K]) Range(lo, hi K) iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) {
		_, c, _ := s.locate(s.find(lo), lo)
		for c != nil && s.compare(c.key, hi) < 0 && yield(c.key) {
			c = s.resume(c)
		}
	}
}

// resume returns the node after c, where an iteration has paused for any length of time. The link
// of a removed node is as old as its removal, so resume searches afresh instead.
func (s *Set[K]) resume(c *node[K]) *node[K] {
	if c.marked.Load() {
		return s.above(c.key)
	}
	return s.next(c)
}

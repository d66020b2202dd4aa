package optset

import "github.com/commitpoint/commitpoint/abshist"

// This file has the calls that return a key: one end of a pair of neighbours.

// least returns the first entry.
func (s *core[K, V]) least(op abshist.Op) (K, V, bool) {
	e := s.ghost.startOrdered(op, bottom[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	return e.returnsEntry(s.next(e.walk(), s.head).entry())
}

// after returns the first entry above x.
func (s *core[K, V]) after(op abshist.Op, x cut[K]) (K, V, bool) {
	e := s.ghost.startOrdered(op, x)
	if abshist.Enabled {
		defer e.abandon()
	}
	_, c, _ := s.locate(e.walk(), s.find(x), x)
	return e.returnsEntry(c.entry())
}

// before returns the last entry below x.
func (s *core[K, V]) before(op abshist.Op, x cut[K]) (K, V, bool) {
	e := s.ghost.startOrdered(op, x)
	if abshist.Enabled {
		defer e.abandon()
	}
	return e.returnsEntry(s.lastBelow(e.walk(), x).entry())
}

// popFirst removes the first entry, if it is below x.
func (s *core[K, V]) popFirst(op abshist.Op, x cut[K]) (k K, v V, ok bool) {
	e := s.ghost.startOrdered(op, x)
	if abshist.Enabled {
		defer e.abandon()
	}
	for try := 1; ; try++ {
		c := s.next(e.walk(), s.head)
		if c == nil || x.side != aboveAll && s.versus(c.key, x) >= 0 {
			return e.returnsEntry(k, v, false)
		}
		at := s.find(bottom[K]())
		if at.above() == 0 || at.firstAbove().hint.Load() != c {
			at = s.findForUpdate(c.key)
		}
		if s.unlink(e, at, s.head, c, anywhere) {
			return e.returnsEntry(c.entry())
		}
		s.retry(try, at, c.key, s.head, c)
	}
}

// popLast removes the last entry.
func (s *core[K, V]) popLast(op abshist.Op) (k K, v V, ok bool) {
	e := s.ghost.startOrdered(op, top[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	for try := 1; ; try++ {
		last := s.lastBelow(e.walk(), top[K]())
		if last == nil {
			return e.returnsEntry(k, v, false)
		}
		at := s.findForUpdate(last.key)
		p, c, found := s.locate(walk[K, V]{}, at, below(last.key))
		if found && s.unlink(e, at, p, c, onlyIfLast) {
			return e.returnsEntry(c.entry())
		}
		if !found && !last.marked.Load() { // it was in the list all through the search
			s.misordered()
		}
		s.retry(try, at, last.key, p, last)
	}
}

// lastBelow returns the node that was last below x at some instant of the call, or nil.
func (s *core[K, V]) lastBelow(w walk[K, V], x cut[K]) *node[K, V] {
	if p, _, _ := s.locate(w, s.find(x), x); p != s.head {
		return p
	}
	return nil
}

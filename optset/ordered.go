package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist"
)

// Min returns the smallest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Min() (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.Min, bottom[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	return e.returnsKey(s.keyOf(s.next(e.walk(), s.head)))
}

// Max returns the largest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Max() (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.Max, top[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	return e.returnsKey(s.keyOf(s.lastBelow(e.walk(), top[K]())))
}

// Floor returns the largest key that is not above k, or false if there is none, as of one instant
// of the call.
func (s *Set[K]) Floor(k K) (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.Floor, above(k))
	if abshist.Enabled {
		defer e.abandon()
	}
	return e.returnsKey(s.keyOf(s.lastBelow(e.walk(), above(k))))
}

// Ceiling returns the smallest key that is not below k, or false if there is none, as of one
// instant of the call.
func (s *Set[K]) Ceiling(k K) (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.Ceiling, below(k))
	if abshist.Enabled {
		defer e.abandon()
	}
	_, c, _ := s.locate(e.walk(), s.find(below(k)), below(k))
	return e.returnsKey(s.keyOf(c))
}

// PopMin removes the smallest key and returns it, or returns false if the set is empty. The key is
// the smallest at the instant of its removal, and no other call removes it.
func (s *Set[K]) PopMin() (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.PopMin, bottom[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	for {
		c := s.next(e.walk(), s.head)
		if c == nil {
			return e.returnsKey(s.keyOf(nil))
		}
		at := s.find(bottom[K]())
		if live := at.above(); live == 0 || at.leaf.slot(bits.TrailingZeros64(live)).hint.Load() != c {
			at = s.findForUpdate(c.key)
		}
		if s.unlink(e, at, s.head, c, anywhere) {
			return e.returnsKey(s.keyOf(c))
		}
		at.leaf.backOff(s.head, c)
	}
}

// PopMax is [Set.PopMin] for the largest key.
func (s *Set[K]) PopMax() (K, bool) {
	s.mustBeMade()
	e := s.ghost.startOrdered(abshist.PopMax, top[K]())
	if abshist.Enabled {
		defer e.abandon()
	}
	for {
		last := s.lastBelow(e.walk(), top[K]())
		if last == s.head {
			return e.returnsKey(s.keyOf(nil))
		}
		at := s.findForUpdate(last.key)
		p, c, found := s.locate(walk[K]{}, at, below(last.key))
		if found && s.unlink(e, at, p, c, onlyIfLast) {
			return e.returnsKey(s.keyOf(c))
		}
		at.leaf.backOff(p, last)
	}
}

// lastBelow returns the node that was last below x at some instant of the call, or the head.
func (s *Set[K]) lastBelow(w walk[K], x cut[K]) *node[K] {
	p, _, _ := s.locate(w, s.find(x), x)
	return p
}

func (s *Set[K]) keyOf(n *node[K]) (k K, ok bool) {
	if n == nil || n == s.head {
		return k, false
	}
	return n.key, true
}

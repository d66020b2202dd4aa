package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist"
)

// Min returns the smallest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Min() (K, bool) {
	s.mustBeMade()
	return s.keyOf(s.next(s.head))
}

// Max returns the largest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Max() (K, bool) {
	s.mustBeMade()
	return s.keyOf(s.lastBelow(top[K]()))
}

// Floor returns the largest key that is not above k, or false if there is none, as of one instant
// of the call.
func (s *Set[K]) Floor(k K) (K, bool) {
	s.mustBeMade()
	return s.keyOf(s.lastBelow(above(k)))
}

// Ceiling returns the smallest key that is not below k, or false if there is none, as of one
// instant of the call.
func (s *Set[K]) Ceiling(k K) (K, bool) {
	s.mustBeMade()
	_, c, _ := s.locate(s.find(below(k)), below(k))
	return s.keyOf(c)
}

// PopMin removes the smallest key and returns it, or returns false if the set is empty. The key is
// the smallest at the instant of its removal, and no other call removes it.
func (s *Set[K]) PopMin() (K, bool) {
	s.mustBeMade()
	for {
		c := s.next(s.head)
		if c == nil {
			return s.keyOf(nil)
		}
		at := s.find(bottom[K]())
		if live := at.above(); live == 0 || at.leaf.slot(bits.TrailingZeros64(live)).hint.Load() != c {
			at = s.findForUpdate(c.key)
		}
		if s.pop(at, s.head, c, anywhere) {
			return s.keyOf(c)
		}
		at.leaf.backOff(s.head, c)
	}
}

// PopMax is [Set.PopMin] for the largest key.
func (s *Set[K]) PopMax() (K, bool) {
	s.mustBeMade()
	for {
		last := s.lastBelow(top[K]())
		if last == s.head {
			return s.keyOf(nil)
		}
		at := s.findForUpdate(last.key)
		p, c, found := s.locate(at, below(last.key))
		if found && s.pop(at, p, c, onlyIfLast) {
			return s.keyOf(c)
		}
		at.leaf.backOff(p, last)
	}
}

// pop is unlink as an event of its own: the monitor sees a remove of c's key.
func (s *Set[K]) pop(at place[K], p, c *node[K], mustBeLast bool) bool {
	e := s.ghost.start(abshist.Remove, c.key)
	if abshist.Enabled {
		defer e.abandon()
	}
	return s.unlink(e, at, p, c, mustBeLast) && e.returns(true)
}

// lastBelow returns the node that was last below x at some instant of the call, or the head.
func (s *Set[K]) lastBelow(x cut[K]) *node[K] {
	p, _, _ := s.locate(s.find(x), x)
	return p
}

func (s *Set[K]) keyOf(n *node[K]) (k K, ok bool) {
	if n == nil || n == s.head {
		return k, false
	}
	return n.key, true
}

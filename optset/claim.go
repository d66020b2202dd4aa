package optset

// A claim is the locks of one atomic section. A leaf's lock guards the nodes of its stretch, and the
// first leaf's guards the head. Leaves are locked in ascending order of keys.
type claim[K, V any] struct {
	place[K, V]            // exact once the claim is taken; its state is what the leaf gets on release
	previous    hold[K, V] // the leaf before, if the node below the cut is there
}

// A hold is a locked leaf, or none, and the state that it gets on release.
type hold[K, V any] struct {
	leaf  *leaf[K, V]
	state leafState
}

func (h *hold[K, V]) release() {
	if h.leaf != nil {
		h.leaf.unlock(h.state)
	}
}

// take locks the nodes on either side of below(k), by locking their leaves. at is find(below(k)), of any
// age. It returns false if at is too far out of date, or its leaf is busy. The caller defers release in any case.
func (s *core[K, V]) take(cl *claim[K, V], at place[K, V], k K) bool {
	l, x := at.leaf, below(k)
	if lo := l.lo.Load(); at.below() == 0 && lo != nil {
		previous := s.find(above(*lo)).leaf
		state, ok := previous.lock()
		if !ok {
			return false
		}
		if cl.previous = (hold[K, V]{previous, state}); previous.hi.Load() != lo {
			return false
		}
	}
	state, ok := l.tryLock()
	if !ok {
		return false
	}
	if cl.place = at; state != at.state {
		cl.state = state
		now := s.findIn(l, x)
		cl.rank, cl.exact = now.rank, now.exact
	}
	return (cl.below() != 0 || cl.previous.leaf != nil || l.lo.Load() == nil) && s.covers(cl.place, x)
}

// confirm is for mutable keys, once c has been validated under a claim. It panics unless the leaf agrees
// with the list that c comes after the cut. A leaf with an upper bound ends in that key.
func (s *core[K, V]) confirm(cl *claim[K, V], c *node[K, V]) {
	agrees := cl.state&bare != 0 || c == nil && cl.leaf.hi.Load() == nil
	if cl.above() != 0 {
		agrees = cl.firstAbove().hint.Load() == c
	}
	if !agrees {
		s.misordered()
	}
}

func (cl *claim[K, V]) release() {
	if cl.leaf != nil {
		cl.leaf.unlock(cl.state)
	}
	cl.previous.release()
}

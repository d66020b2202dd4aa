package optset

// A claim is the locks of one atomic section. A leaf's lock guards the nodes of its stretch, and the
// first leaf's guards the head. Leaves are locked in ascending order of keys.
type claim[K any] struct {
	place[K]         // exact once the claim is taken; its state is what the leaf gets on release
	previous hold[K] // the leaf before, if the node below the cut is there
}

// A hold is a locked leaf, or none, and the state that it gets on release.
type hold[K any] struct {
	leaf  *leaf[K]
	state leafState
}

func (h *hold[K]) release() {
	if h.leaf != nil {
		h.leaf.unlock(h.state)
	}
}

// take locks the nodes on either side of below(k), by locking their leaves. at is find(below(k)), of any
// age. It returns false if at is too far out of date, or its leaf is busy. The caller defers release in any case.
func (s *Set[K]) take(cl *claim[K], at place[K], k K) bool {
	l, x := at.leaf, below(k)
	if lo := l.lo.Load(); at.below() == 0 && lo != nil {
		previous := s.find(above(*lo)).leaf
		state, ok := previous.lock()
		if !ok {
			return false
		}
		if cl.previous = (hold[K]{previous, state}); previous.hi.Load() != lo {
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

func (cl *claim[K]) release() {
	if cl.leaf != nil {
		cl.leaf.unlock(cl.state)
	}
	cl.previous.release()
}

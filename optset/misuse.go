package optset

// This file notices keys that were changed while present.
//
// Before an update writes, it checks by pointers that the index has led it to the right leaf and slot.
// So the index mirrors the list whatever the comparator says, and can mislead a search only while the
// list itself is out of order. A loop that makes no headway therefore looks at the list.

const keyChanged = "optset: the keys are out of order: one was changed while present, or the comparator is inconsistent; remove a key before changing it"

// patience is how many tries in a row a loop puts down to other goroutines.
const patience = 1 << 12

// suspect is for a loop that is about to go round again, for the given time.
func (s *core[K, V]) suspect(try int) {
	if try%patience == 0 {
		s.audit()
	}
}

// audit panics unless the list ascends. Under -tags abshist the walk tells the monitor first.
func (s *core[K, V]) audit() {
	if !s.mutable {
		return
	}
	for p := s.next(walk[K, V]{}, s.head); p != nil; {
		c := s.next(walk[K, V]{}, p)
		if s.compare(p.key, p.key) != 0 || c != nil && s.compare(p.key, c.key) >= 0 {
			panic(keyChanged)
		}
		p = c
	}
}

// misordered is for an update that the index has misled.
func (s *core[K, V]) misordered() {
	s.audit()
	panic(keyChanged)
}

// A headway watches an iterator, which a changed key could send round in a circle.
type headway[K any] struct {
	from  cut[K] // where its last round began
	tries int    // rounds since it last moved
}

// advance notes that an iterator begins a round at x. towards is aboveKey if it ascends.
func (s *core[K, V]) advance(h *headway[K], x cut[K], towards side) {
	from := h.from
	if h.from = x; !s.mutable || from.side >= belowAll {
		return
	}
	switch order := s.compare(x.key, from.key); {
	case order == 0:
		h.tries++
		s.suspect(h.tries)
	case order > 0 == (towards == aboveKey):
		h.tries = 0
	default:
		s.audit()
	}
}

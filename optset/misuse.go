package optset

// This file notices keys that were changed while present, and comparators that are no order.
//
// Before an update writes, it checks by pointers that the index has led it to the right leaf and slot.
// So the index mirrors the list whatever the comparator says, and can mislead a search only while the
// comparator disagrees with the list. A loop that makes no headway therefore looks at the list.

const keyChanged = "optset: the keys are out of order: one was changed while present, or the comparator is inconsistent; remove a key before changing it"

// patience is how many tries in a row a loop puts down to other goroutines.
const patience = 1 << 12

// suspect is for a loop that is about to search for x again, for the given time.
func (s *core[K, V]) suspect(try int, x cut[K]) {
	if try%patience == 0 {
		s.audit(x)
	}
}

// audit panics unless the list ascends, and passes x once. It also holds each key against the first, for
// a comparator that subtracts can overflow, and ascend in a circle. Under -tags abshist the walk tells the
// monitor first.
func (s *core[K, V]) audit(x cut[K]) {
	if !s.mutable {
		return
	}
	ascend := func(a, b *node[K, V]) bool {
		return s.compare(a.key, b.key) < 0 && s.compare(b.key, a.key) > 0 && (s.versus(a.key, x) < 0 || s.versus(b.key, x) > 0)
	}
	first := s.next(walk[K, V]{}, s.head)
	for p := first; p != nil; {
		c := s.next(walk[K, V]{}, p)
		if s.compare(p.key, p.key) != 0 || c != nil && (!ascend(p, c) || !ascend(first, c)) {
			panic(keyChanged)
		}
		p = c
	}
}

// misordered is for an update that the index has misled.
func (s *core[K, V]) misordered() {
	s.audit(top[K]())
	panic(keyChanged)
}

// A headway watches an iterator, which a changed key could send round in a circle.
type headway[K any] struct {
	from   cut[K] // where its last round began
	rounds int    // since the last audit
}

// advance notes that an iterator begins a round at x. towards is aboveKey if it ascends.
// It audits if the iterator has gone back, or has had more rounds than there are keys, which pays for the walk.
func (s *core[K, V]) advance(h *headway[K], x cut[K], towards side) {
	from := h.from
	if h.from = x; !s.mutable || from.side >= belowAll {
		return
	}
	h.rounds++
	order := s.compare(x.key, from.key)
	if order != 0 && order > 0 != (towards == aboveKey) || h.rounds%patience == 0 && h.rounds > s.length() {
		h.rounds = 0
		s.audit(x)
	}
}

package optset

import (
	"iter"
	"math/bits"
)

// All returns the keys in strictly ascending order. It is no snapshot: it yields every key that is
// present throughout the loop, none that is absent throughout, and may or may not yield the others.
//
// It holds no lock, and the loop body may change the set. The rest of the loop sees those changes.
func (s *Set[K]) All() iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) { s.ascend(bottom[K](), top[K](), yield) }
}

// From is [Set.All] for the keys k with lo <= k.
func (s *Set[K]) From(lo K) iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) { s.ascend(below(lo), top[K](), yield) }
}

// Range is [Set.All] for the keys k with lo <= k < hi. It is empty unless lo is below hi.
func (s *Set[K]) Range(lo, hi K) iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) { s.ascend(below(lo), below(hi), yield) }
}

// Backward is [Set.All] in strictly descending order.
func (s *Set[K]) Backward() iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) { s.descend(top[K](), yield) }
}

// BackwardFrom is [Set.Backward] for the keys k with k <= hi.
func (s *Set[K]) BackwardFrom(hi K) iter.Seq[K] {
	s.mustBeMade()
	return func(yield func(K) bool) { s.descend(above(hi), yield) }
}

// ascend yields the keys from x up to end. A walk along the list would miss the cache once a key,
// so it reads a leaf's copies for as long as the leaf is known to equal the list. Past a leaf that
// is not, it goes by searches of the list, one for each key. So it does if the leaf changed before
// it gave a key, or updates could keep the loop from ever moving on.
func (s *Set[K]) ascend(x, end cut[K], yield func(K) bool) {
	for at, stuck := s.find(x), false; ; {
		if stuck || !at.state.steady() || !s.covers(at, x) {
			_, c, _ := s.locate(walk[K]{}, at, x)
			if c == nil || s.versus(c.key, end) >= 0 || !yield(c.key) {
				return
			}
			x, stuck = above(c.key), false
			at = s.find(x)
			continue
		}
		l, ahead, hi := at.leaf, at.above(), at.leaf.hi.Load()
		final := hi == nil || s.versus(*hi, end) >= 0
		if final {
			ahead &= s.findIn(l, end).below()
		}
		all := ahead
		for ; ahead != 0; ahead &= ahead - 1 {
			k := l.slot(bits.TrailingZeros64(ahead)).key
			if l.load() != at.state {
				break
			}
			if x = above(k); !yield(k) {
				return
			}
		}
		switch {
		case ahead != 0 || !at.holds(): // a leaf that was only locked for a while holds again
			at, stuck = s.find(x), ahead == all
		case final:
			return
		default:
			x, l = above(*hi), s.leafAbove(*hi)
			l.prefetch()
			at = s.findIn(l, x)
		}
	}
}

// descend is ascend's mirror image, down to the bottom.
func (s *Set[K]) descend(x cut[K], yield func(K) bool) {
	for stuck := false; ; {
		at := s.find(x)
		if stuck || !at.state.steady() || !s.covers(at, x) {
			p, _, _ := s.locate(walk[K]{}, at, x)
			if p == s.head || !yield(p.key) {
				return
			}
			x, stuck = below(p.key), false
			continue
		}
		l, ahead, lo := at.leaf, at.below(), at.leaf.lo.Load()
		for ahead != 0 {
			position := bits.Len64(ahead) - 1
			k := l.slot(position).key
			if l.load() != at.state {
				break
			}
			if x = below(k); !yield(k) {
				return
			}
			ahead &^= 1 << position
		}
		switch {
		case ahead != 0 || !at.holds():
			stuck = ahead == at.below()
		case lo == nil:
			return
		default:
			x = above(*lo)
		}
	}
}

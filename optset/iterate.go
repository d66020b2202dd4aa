package optset

import "math/bits"

// A body is that of a loop over a Set, which takes keys, or over a Map, which takes entries. The other is nil.
type body[K, V any] struct {
	key   func(K) bool
	entry func(K, V) bool
}

func (b body[K, V]) run(n *node[K, V]) bool {
	if b.entry == nil {
		return b.key(n.key)
	}
	return b.entry(n.key, n.value)
}

// runIn runs b on the positions ahead in at's leaf, for as long as the leaf is as at found it. It goes
// towards one side, and moves x to that side of the last key. It reports whether it ran on all, or on none.
func (b body[K, V]) runIn(at place[K, V], ahead uint64, x *cut[K], towards side) (all, none, more bool) {
	l, state, todo, mirror := at.leaf, at.state, ahead, 0
	if towards == belowKey {
		todo, mirror = bits.Reverse64(ahead), 63
	}
	var last *slot[K, V]
	for ; todo != 0; todo &= todo - 1 {
		slot := l.slot(bits.TrailingZeros64(todo) ^ mirror)
		if l.load() != state {
			break
		}
		if b.entry == nil {
			if !b.key(slot.key) {
				return false, false, false
			}
		} else if n := slot.hint.Load(); n == nil || n.marked.Load() { // the state does not show a store
			break
		} else if !b.entry(slot.key, n.value) {
			return false, false, false
		}
		last = slot
	}
	if last != nil {
		*x = cut[K]{last.key, towards}
	}
	return todo == 0, last == nil, true
}

// ascend runs b on the keys from x up to end. A walk along the list would wait for a cache miss at each
// key, so it reads a leaf's copies for as long as the leaf is known to equal the list. Past a leaf that
// is not, it goes by searches of the list, one for each key. So it does if the leaf changed before
// it gave a key, or updates could keep the loop from ever moving on.
func (s *core[K, V]) ascend(x, end cut[K], b body[K, V]) {
	h := headway[K]{from: bottom[K]()}
	for at, stuck := s.find(x), false; ; {
		s.advance(&h, x, aboveKey)
		if stuck || !at.state.steady() || !s.covers(at, x) {
			_, c, _ := s.locate(walk[K, V]{}, at, x)
			if c == nil || s.versus(c.key, end) >= 0 || !b.run(c) {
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
		switch all, none, more := b.runIn(at, ahead, &x, aboveKey); {
		case !more:
			return
		case !all || !at.holds(): // a leaf that was only locked for a while holds again
			at, stuck = s.find(x), none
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
func (s *core[K, V]) descend(x cut[K], b body[K, V]) {
	h := headway[K]{from: top[K]()}
	for stuck := false; ; {
		s.advance(&h, x, belowKey)
		at := s.find(x)
		if stuck || !at.state.steady() || !s.covers(at, x) {
			p, _, _ := s.locate(walk[K, V]{}, at, x)
			if p == s.head || !b.run(p) {
				return
			}
			x, stuck = below(p.key), false
			continue
		}
		lo := at.leaf.lo.Load()
		switch all, none, more := b.runIn(at, at.below(), &x, belowKey); {
		case !more:
			return
		case !all || !at.holds():
			stuck = none
		case lo == nil:
			return
		default:
			x = above(*lo)
		}
	}
}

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
	var mirror int
	if towards == belowKey {
		ahead, mirror = bits.Reverse64(ahead), 63
	}
	var last *slot[K, V]
	if b.entry == nil {
		ahead, last, more = at.leaf.yieldKeys(at.state, ahead, mirror, b.key)
	} else {
		ahead, last, more = at.leaf.yieldEntries(at.state, ahead, mirror, b.entry)
	}
	if last != nil {
		*x = cut[K]{last.key, towards}
	}
	return ahead == 0, last == nil, more
}

// yieldKeys is the loop of runIn for a Set, apart so that it has little to reload after each call. The
// lowest bit of ahead, xor mirror, is the next position.
func (l *leaf[K, V]) yieldKeys(state leafState, ahead uint64, mirror int, yield func(K) bool) (left uint64, last *slot[K, V], more bool) {
	for ; ahead != 0; ahead &= ahead - 1 {
		slot := l.slot(bits.TrailingZeros64(ahead) ^ mirror)
		if l.load() != state {
			break
		}
		if last = slot; !yield(slot.key) {
			return 0, nil, false
		}
	}
	return ahead, last, true
}

// yieldEntries is yieldKeys for a Map. The state does not show a store, so it looks at each node's mark.
func (l *leaf[K, V]) yieldEntries(state leafState, ahead uint64, mirror int, yield func(K, V) bool) (left uint64, last *slot[K, V], more bool) {
	for ; ahead != 0; ahead &= ahead - 1 {
		slot := l.slot(bits.TrailingZeros64(ahead) ^ mirror)
		n := slot.hint.Load()
		if l.load() != state || n == nil || n.marked.Load() {
			break
		}
		if last = slot; !yield(slot.key, n.value) {
			return 0, nil, false
		}
	}
	return ahead, last, true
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

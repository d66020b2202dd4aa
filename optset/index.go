package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist"
)

// This file reads the index: a B+ tree whose leaves mirror stretches of the list. It tells a search
// where to start. A search trusts a hint once it has seen it unmarked, so a leaf that changes under
// it, or has been replaced, costs steps along the list and nothing else.

// A place is where a cut falls in a leaf. It is a guess, unless the leaf was steady and is in that state still.
type place[K, V any] struct {
	leaf  *leaf[K, V]
	state leafState
	rank  int  // how many positions are below the cut
	exact bool // the cut is below(k), and the next position is for k
}

// below and above return the live positions on either side of the cut, as bits.
func (at place[K, V]) below() uint64 { return uint64(at.state) & (1<<(at.rank&63) - 1) }
func (at place[K, V]) above() uint64 { return at.state.live() &^ at.below() }

// lastBelow and firstAbove return the live slot on either side of the cut. There must be one.
func (at place[K, V]) lastBelow() *slot[K, V]  { return at.leaf.slot(bits.Len64(at.below()) - 1) }
func (at place[K, V]) firstAbove() *slot[K, V] { return at.leaf.slot(bits.TrailingZeros64(at.above())) }

// holds reports whether the leaf has been a copy of its stretch of the list ever since at was found.
func (at place[K, V]) holds() bool { return at.state.steady() && at.leaf.load() == at.state }

// hasKey reports whether the next position is live, and for the key that at was found for.
func (at place[K, V]) hasKey() bool {
	return uint64(count(at.exact))&(at.state.live()>>(at.rank&63)) != 0
}

// present returns the node of a place that hasKey, if it can be sure of it without a walk along the list.
func (at place[K, V]) present(w walk[K, V]) *node[K, V] {
	c := at.leaf.slot(at.rank).hint.Load()
	if c == nil || !at.holds() {
		return nil
	}
	if abshist.Enabled {
		w.begin()
	}
	marked := c.marked.Load() // the state does not show a store
	if abshist.Enabled {
		w.commitKnown(c, !marked)
	}
	if marked {
		return nil
	}
	return c
}

// absent is present for any other place. It is sure if the leaf holds, and has keys on both sides.
func (at place[K, V]) absent(w walk[K, V]) bool {
	if at.below() == 0 || at.above() == 0 {
		return false
	}
	if abshist.Enabled {
		w.begin()
	}
	holds := at.holds()
	if abshist.Enabled {
		w.commitKnown(nil, holds)
	}
	return holds
}

// find places x in the leaf for its key, or in the leaf at that end of the set.
func (s *core[K, V]) find(x cut[K]) place[K, V] {
	switch x.side {
	case belowAll:
		return s.findIn(s.first.Load(), x)
	case aboveAll:
		return s.findIn(s.last.Load(), x)
	}
	return s.rank.find(s.root.Load(), nil, x.key).on(x.side)
}

func (s *core[K, V]) findIn(l *leaf[K, V], x cut[K]) place[K, V] {
	switch x.side {
	case belowAll:
		return place[K, V]{leaf: l, state: l.load()}
	case aboveAll:
		state := l.load()
		return place[K, V]{leaf: l, state: state, rank: state.used()}
	}
	return s.rank.find(nil, l, x.key).on(x.side)
}

// on moves the place of below(k) to the given side of k.
func (at place[K, V]) on(side side) place[K, V] {
	if side == aboveKey && at.exact {
		at.rank, at.exact = min(at.rank+1, at.state.used()), false
	}
	return at
}

// findForUpdate is find(below(k)). It tries the two ends first, since keys often come and go in order.
func (s *core[K, V]) findForUpdate(k K) place[K, V] {
	l := s.last.Load()
	if lo := l.lo.Load(); lo == nil || s.compare(*lo, k) < 0 {
		return s.rank.find(nil, l, k)
	}
	l = s.first.Load()
	if hi := l.hi.Load(); hi == nil || s.compare(*hi, k) >= 0 {
		return s.rank.find(nil, l, k)
	}
	return s.rank.find(s.root.Load(), nil, k)
}

// leafAbove returns the leaf for the keys just above k.
func (s *core[K, V]) leafAbove(k K) *leaf[K, V] {
	for b := s.root.Load(); ; {
		i := s.rank.child(b, k)
		if i < b.last() && s.compare(b.keys[i], k) == 0 {
			i++
		}
		if b.branches == nil {
			return b.leaves[i].Load()
		}
		b = b.branches[i].Load()
	}
}

// covers reports whether x is within the bounds of at's leaf, which may have narrowed since a search chose it.
func (s *core[K, V]) covers(at place[K, V], x cut[K]) bool {
	if at.below() == 0 {
		if lo := at.leaf.lo.Load(); lo != nil && s.versus(*lo, x) >= 0 {
			return false
		}
	}
	hi := at.leaf.hi.Load()
	return hi == nil || at.above() != 0 || s.versus(*hi, x.lowered()) >= 0
}

// startBelow returns a node below x that it has seen unmarked, or else the head. It takes at, which
// is find(x), for no more than a guess.
func (s *core[K, V]) startBelow(w walk[K, V], at place[K, V], x cut[K]) *node[K, V] {
	for try := 1; ; try++ {
		for live := at.below(); live != 0; {
			position := bits.Len64(live) - 1
			live &^= 1 << position
			if n := at.leaf.slot(position).hint.Load(); n != nil && s.versus(n.key, x) < 0 && mayStart(w, n) {
				return n
			}
		}
		lo := at.leaf.lo.Load()
		if lo == nil {
			return s.head
		}
		if s.versus(*lo, x) < 0 {
			x = above(*lo)
		}
		s.suspect(try, x)
		at = s.find(x)
	}
}

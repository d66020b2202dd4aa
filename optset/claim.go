package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A claim is the locks of one atomic section. A leaf's lock guards the nodes of its stretch, and the
// first leaf's guards the head. Leaves are locked in ascending order of keys.
type claim[K any] struct {
	place[K]          // exact once the claim is taken
	previous *leaf[K] // the leaf before, if the node below the cut is there
}

// take locks the nodes on either side of below(k), by locking their leaves. at is find(below(k)), of
// any age. It returns false if at is too far out of date. The caller defers release in any case.
func (s *Set[K]) take(cl *claim[K], at place[K], k K) bool {
	l, x := at.leaf, below(k)
	if lo := l.lo.Load(); at.below() == 0 && lo != nil {
		cl.previous = s.find(above(*lo)).leaf
		cl.previous.mu.Lock()
		if cl.previous.load()&busy != 0 || cl.previous.hi.Load() != lo {
			return false
		}
	}
	l.mu.Lock()
	cl.place = at
	if state := l.load(); state&busy != 0 {
		return false
	} else if state != at.state {
		cl.place = s.findIn(l, x)
	}
	return (cl.below() != 0 || cl.previous != nil || l.lo.Load() == nil) && s.covers(cl.place, x)
}

func (cl *claim[K]) release() {
	if cl.leaf != nil {
		cl.leaf.mu.Unlock()
	}
	if cl.previous != nil {
		cl.previous.mu.Unlock()
	}
}

// Pauses, in cycles, and what counts as running flat out.
const (
	shortPause = 12_000
	longPause  = 64_000
	flatOut    = 3 // changes to one leaf within a short pause
)

// backOff is for an update that must search again, having found p and c in this leaf's stretch.
//
// Goroutines that take turns at one spot pass a dozen cache lines back and forth for each update, and
// get most done if the turns are long. One that works between its calls gains nothing from a long
// turn, so the loser of a race stands back for long only if the winner is seen to run flat out.
func (l *leaf[K]) backOff(p, c *node[K]) {
	if step.Exploring() || adjacent(p, c) {
		return
	}
	before := l.load()
	cpu.Pause(shortPause)
	if l.load().changes()-before.changes() >= flatOut {
		cpu.Pause(longPause)
	}
}

// changes counts a leaf's updates, from an arbitrary origin.
func (st leafState) changes() int { return 2*st.used() - bits.OnesCount64(st.live()) }

package verdict

import (
	"math"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// After one wrong pick among k appends that overlap, a depth-first search tries all orders of the rest
// before it takes the pick back, though the read that tells them apart may be two appends away. So a
// search that stalls goes on from its most promising node, not from its newest, until it gets further.
//
// An event is picky if one of its kind has been illegal somewhere, as reads are and appends are not. A
// node is promising if it has placed many picky events, and few others since the last. One that has
// placed more than any before it is followed depth first again, since the rest may need no telling apart.

const (
	broadenAfter = 256 // nodes
	dryPenalty   = 3   // how many picky events make up for one other at the end
)

// A promise counts the picky events of an order, and the others after the last of those.
type promise struct{ picky, dry int32 }

func (s *search[S]) promiseOf(n *node[S]) promise {
	p := n.parent.promise
	for _, o := range n.placed {
		if p.dry++; s.picky[s.kind[o.event]] {
			p = promise{picky: p.picky + 1}
		}
	}
	return p
}

// broaden shelves the frames of a search that has stalled, and takes the best one back once the
// stack is empty.
func (s *search[S]) broaden() {
	if s.barren >= broadenAfter && len(s.stack) > 1 {
		for _, f := range s.stack[1:] {
			rank := math.MaxInt32 - uint64(f.promise.picky) + dryPenalty*uint64(f.promise.dry)
			s.shelf.Push(ticks.Item{Tick: rank, Index: -len(s.shelved)}) // of equals, the newest first
			s.shelved = append(s.shelved, f)
		}
		s.stack = s.stack[:1]
	}
	if len(s.stack) == 0 && len(s.shelf) > 0 {
		s.stack = append(s.stack, s.shelved[-s.shelf.Pop().Index])
	}
	s.limit.backlog = len(s.shelf)
}

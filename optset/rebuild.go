package optset

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file reshapes the leaves just before an update would take one out of bounds, and the update
// then searches again. So the bounds hold at all times, and a comparator that panics here leaves
// both the index and the list as they were.
//
// The first leaf and the last are where a queue of keys grows and drains. They may be sparse or
// empty, and they come and go without any copying of their neighbours.

// A shape bounds the pages of an index.
type shape struct {
	most  int // slots of a leaf, and children of a branch
	least int // nodes of an inner leaf, and children of a branch other than the root
}

func newShape() shape {
	return shape{most: step.Size(leafSlots, 4), least: step.Size(leafSlots/4, 2)}
}

// mostBare is how many nodes a bare leaf may stand for.
func (sh shape) mostBare() leafState { return leafState(sh.least/2 + 1) }

// roomy is how many nodes a full leaf may have, and yet be rebuilt as one.
func (sh shape) roomy() int { return sh.most * 3 / 4 }

// readyToInsert reports whether the claimed leaf can take a node. If not, it makes room.
func (s *Set[K]) readyToInsert(cl *claim[K]) bool {
	if cl.state.used() < s.shape.most && cl.state < bare+s.shape.mostBare()*bareUnit {
		return true
	}
	s.makeRoom(cl.place)
	return false
}

func (s *Set[K]) makeRoom(at place[K]) {
	l, live, top := at.leaf, at.state.live(), s.shape.most-1
	lo, hi, crowded := l.lo.Load(), l.hi.Load(), bits.OnesCount64(live) > s.shape.roomy()
	switch {
	case crowded && hi == nil && at.rank > top && live>>top != 0:
		s.extend(l, top)
	case crowded && lo == nil && at.rank == 0 && live&1 != 0:
		s.extend(l, 0)
	default:
		s.rebuild(l, l, s.shape.roomy())
	}
}

// readyToRemove reports whether the claimed leaf can lose c. If not, it reshapes the leaves.
func (s *Set[K]) readyToRemove(cl *claim[K], c *node[K]) bool {
	l, nodes := cl.leaf, bits.OnesCount64(uint64(cl.state))-1
	lo, hi := l.lo.Load(), l.hi.Load()
	inner := lo != nil && hi != nil
	switch {
	case cl.previous != nil && cl.previous.load().live() == 0:
		s.drop(cl.previous, &l.lo)
	case hi != nil && c.next.Load() == nil:
		next := s.lockLeafAbove(*hi)
		defer next.mu.Unlock()
		s.drop(next, &l.hi)
	case inner && nodes <= s.shape.least:
		next := s.lockLeafAbove(*hi)
		defer next.mu.Unlock()
		s.rebuild(l, next, s.shape.most)
	case inner && 2*nodes <= cl.state.used():
		s.rebuild(l, l, s.shape.most)
	case lo == nil && hi == nil && nodes == 1 && cl.state&bare == 0: // the set is about to be empty
		s.replace(l, l, newBareLeaf[K](1))
	default:
		return true
	}
	return false
}

func (s *Set[K]) lockLeafAbove(k K) *leaf[K] {
	for {
		l := s.leafAbove(k)
		if l.mu.Lock(); l.load()&busy == 0 {
			return l
		}
		l.mu.Unlock()
	}
}

// extend moves the outermost node of a full leaf, at an end of the set, to a new leaf beyond it.
func (s *Set[K]) extend(l *leaf[K], position int) {
	moved := []member[K]{l.member(position)}
	bound := new(l.slot(max(position-1, 0)).key)
	pair, side := [2]*leaf[K]{l, l}, &l.hi
	if position == 0 {
		pair[0], side = newLeaf(moved, nil, bound), &l.lo
	} else {
		pair[1] = newLeaf(moved, bound, nil)
	}
	at := place[K]{leaf: l, state: l.load(), rank: position}

	s.reshape.Lock()
	defer s.reshape.Unlock()
	link, subtree := s.graft(l, l, child[K]{key: *bound, leaf: pair[0]}, childOf(pair[1]))
	l.store(at.state | busy)
	s.publish(link, subtree)
	side.Store(bound) // only now can a search find what is beyond the bound
	at.removed()
}

// drop takes an empty leaf from an end of the set. bound is its neighbour's; both are locked.
func (s *Set[K]) drop(l *leaf[K], bound *step.Pointer[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	link, subtree := s.graft(l, l)
	l.store(l.load() | busy)
	bound.Store(nil) // while a search can still find what is beyond the bound
	s.publish(link, subtree)
}

// A member is a live slot on its way to a new leaf.
type member[K any] struct {
	key  K // a copy, which spares a visit to the node
	node *node[K]
}

func (l *leaf[K]) member(position int) member[K] {
	slot := l.slot(position)
	return member[K]{slot.key, slot.hint.Load()}
}

// rebuild replaces first and last, which are one locked leaf or two neighbours, with a leaf that has
// no dead slots, or with two if there are more nodes than fit.
func (s *Set[K]) rebuild(first, last *leaf[K], fit int) {
	members := s.appendMembers(make([]member[K], 0, leafSlots+leafSlots/4), first)
	if last != first {
		members = s.appendMembers(members, last)
	}
	lo, hi := first.lo.Load(), last.hi.Load()
	if len(members) <= fit {
		s.replace(first, last, newLeaf(members, lo, hi))
		return
	}
	half := (len(members) + 1) / 2
	middle := new(members[half-1].key) // a copy, so that the bound keeps no node alive
	s.replace(first, last, newLeaf(members[:half], lo, middle), newLeaf(members[half:], middle, hi))
}

// appendMembers appends the nodes that a locked leaf stands for.
func (s *Set[K]) appendMembers(members []member[K], l *leaf[K]) []member[K] {
	state := l.load()
	if state&bare != 0 {
		for n := s.next(walk[K]{}, s.head); n != nil; n = s.next(walk[K]{}, n) {
			members = append(members, member[K]{n.key, n})
		}
	}
	for live := state.live(); live != 0; live &= live - 1 {
		members = append(members, l.member(bits.TrailingZeros64(live)))
	}
	return members
}

func newLeaf[K any](members []member[K], lo, hi *K) *leaf[K] {
	l := new(leaf[K])
	preset(&l.lo, lo)
	preset(&l.hi, hi)
	for i, m := range members {
		l.slots[i].key = m.key
		preset(&l.slots[i].hint, m.node)
	}
	for i := 0; i < len(members); i += 8 {
		inOrder := 0x0706050403020100 + uint64(i)*0x0101010101010101
		l.order[i/8].Store(inOrder & (1<<(8*(len(members)-i)) - 1))
	}
	l.store(1<<(len(members)+1) - 1)
	return l
}

func newBareLeaf[K any](nodes leafState) *leaf[K] {
	l := new(leaf[K])
	l.store(bare + nodes*bareUnit)
	return l
}

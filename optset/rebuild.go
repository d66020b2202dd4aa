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
//
// If keys are mutable, searches must never meet a removed one as a bound. So a remove first sees to
// it that its key is none, and the first leaf never runs empty.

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

// readyToInsert reports whether the claimed leaf can take a node before c. If not, it makes room.
func (s *core[K, V]) readyToInsert(cl *claim[K, V], c *node[K, V]) bool {
	if s.mutable {
		s.confirm(cl, c)
	}
	if cl.state.used() < s.shape.most && cl.state < bare+s.shape.mostBare()*bareUnit {
		return true
	}
	s.makeRoom(cl)
	return false
}

func (s *core[K, V]) makeRoom(cl *claim[K, V]) {
	l, live, top := cl.leaf, cl.state.live(), s.shape.most-1
	lo, hi, crowded := l.lo.Load(), l.hi.Load(), cl.state.nodes() > s.shape.roomy()
	switch {
	case crowded && hi == nil && cl.rank > top && live>>top != 0:
		s.extend(cl, top)
	case crowded && lo == nil && cl.rank == 0 && live&1 != 0:
		s.extend(cl, 0)
	default:
		s.rebuild(l, l, s.shape.roomy())
		cl.state |= retired
	}
}

// readyToRemove reports whether the claimed leaf can lose c. If not, it reshapes the leaves.
func (s *core[K, V]) readyToRemove(cl *claim[K, V], c *node[K, V]) bool {
	if s.mutable {
		s.confirm(cl, c)
	}
	l, nodes := cl.leaf, cl.state.nodes()
	lo, hi := l.lo.Load(), l.hi.Load()
	isBound := s.mutable && hi != nil && bits.OnesCount64(cl.above()) == 1
	switch p := &cl.previous; {
	case p.leaf != nil && p.state.live() == 0:
		s.drop(p.leaf, l, &l.lo)
		p.state |= retired
	case hi != nil && c.next.Load() == nil:
		s.dropNext(l)
	case p.leaf != nil && p.state.nodes()+nodes <= s.shape.roomy(): // keys that leave from below then take one lock
		s.rebuild(p.leaf, l, s.shape.most)
		p.state |= retired
		cl.state |= retired
	case lo != nil && hi != nil && nodes <= s.shape.least:
		s.mergeNext(l)
		cl.state |= retired
	case isBound:
		s.passOn(cl, c)
	case lo == nil && hi == nil && nodes == 1: // the set is about to be empty
		s.replace(l, l, newBareLeaf[K, V](locked|bareUnit))
		cl.state |= retired
	default:
		return true
	}
	return false
}

// lockNext locks the leaf after the locked l, which is not the last.
func (s *core[K, V]) lockNext(l *leaf[K, V]) hold[K, V] {
	hi := l.hi.Load()
	for try := 1; ; try++ {
		if next := s.leafAbove(*hi); next.lo.Load() == hi {
			if state, ok := next.lock(); ok {
				return hold[K, V]{next, state}
			}
		}
		s.suspect(try, above(*hi))
	}
}

func (s *core[K, V]) dropNext(l *leaf[K, V]) {
	next := s.lockNext(l)
	defer next.release()
	s.drop(next.leaf, l, &l.hi)
	next.state |= retired
}

func (s *core[K, V]) mergeNext(l *leaf[K, V]) {
	next := s.lockNext(l)
	defer next.release()
	s.rebuild(l, next.leaf, s.shape.most)
	next.state |= retired
}

// passOn moves c, the last node of the claimed leaf, to the next leaf. If that has no free slot, it may
// only make room there. The first leaf goes with its only node.
func (s *core[K, V]) passOn(cl *claim[K, V], c *node[K, V]) {
	next := s.lockNext(cl.leaf)
	defer next.release()
	switch full, only := next.state.used() == s.shape.most, cl.below() == 0; {
	case full && only:
		s.rebuild(cl.leaf, next.leaf, s.shape.most)
		cl.state, next.state = cl.state|retired, next.state|retired
	case full:
		s.rebuild(next.leaf, next.leaf, s.shape.roomy())
		next.state |= retired
	case only:
		s.drop(cl.leaf, next.leaf, &next.leaf.lo)
		next.prepend(c)
		cl.state |= retired
	default:
		s.moveBound(cl, &next, c)
	}
}

// prepend records n as the first node of a leaf that has a free slot.
func (h *hold[K, V]) prepend(n *node[K, V]) {
	h.state = place[K, V]{leaf: h.leaf, state: h.state}.inserted(n)
}

// moveBound is passOn between two leaves that stay.
func (s *core[K, V]) moveBound(cl *claim[K, V], next *hold[K, V], c *node[K, V]) {
	bound := new(cl.lastBelow().key)

	s.reshape.Lock()
	defer s.reshape.Unlock()
	link, subtree := s.rebound(cl.leaf, *bound)
	next.prepend(c)
	next.leaf.lo.Store(bound) // before a search is sent there for a key below the old bound
	link.Store(subtree)
	cl.leaf.hi.Store(bound)
	cl.state = cl.removed()
}

// extend moves the outermost node of the claimed leaf, which is full and at an end of the set, to a new
// leaf beyond it.
func (s *core[K, V]) extend(cl *claim[K, V], position int) {
	l := cl.leaf
	moved := []member[K, V]{l.member(position)}
	cl.rank = max(position, 1)
	bound := new(cl.lastBelow().key)
	pair, side := [2]*leaf[K, V]{l, l}, &l.hi
	if position == 0 {
		pair[0], side = newLeaf(moved, nil, bound), &l.lo
	} else {
		pair[1] = newLeaf(moved, bound, nil)
	}
	defer pair[min(position, 1)].open()

	s.reshape.Lock()
	defer s.reshape.Unlock()
	if position != 0 && s.parent(l).grow(l, pair[1]) {
		s.noteEnds()
	} else {
		s.publish(s.graft(l, l, child[K, V]{key: *bound, leaf: pair[0]}, childOf(pair[1])))
	}
	side.Store(bound) // only now can a search find what is beyond the bound
	cl.rank = position
	cl.state = cl.removed()
}

// A member is a live slot on its way to a new leaf.
type member[K, V any] struct {
	key  K // a copy, which spares a visit to the node
	node *node[K, V]
}

func (l *leaf[K, V]) member(position int) member[K, V] {
	slot := l.slot(position)
	return member[K, V]{slot.key, slot.hint.Load()}
}

// rebuild replaces first and last, which are one locked leaf or two neighbours, with a leaf that has
// no dead slots, or with two if there are more nodes than fit.
func (s *core[K, V]) rebuild(first, last *leaf[K, V], fit int) {
	members := s.appendMembers(make([]member[K, V], 0, leafSlots+leafSlots/4), first)
	if last != first {
		members = s.appendMembers(members, last)
	}
	lo, hi := first.lo.Load(), last.hi.Load()
	if len(members) <= fit {
		s.replace(first, last, newLeaf(members, lo, hi))
		return
	}
	lower := (len(members) + 1) / 2
	switch { // an end leaf that fills up is likely to go on growing, and the keys behind it are not
	case lo != nil && hi == nil:
		lower = 2 * len(members) / 3
	case lo == nil && hi != nil:
		lower = (len(members) + 2) / 3
	}
	middle := new(members[lower-1].key) // a copy, so that the bound keeps no node alive
	s.replace(first, last, newLeaf(members[:lower], lo, middle), newLeaf(members[lower:], middle, hi))
}

// appendMembers appends the nodes that a locked leaf stands for.
func (s *core[K, V]) appendMembers(members []member[K, V], l *leaf[K, V]) []member[K, V] {
	state := l.load()
	if state&bare != 0 {
		for n := s.next(walk[K, V]{}, s.head); n != nil; n = s.next(walk[K, V]{}, n) {
			members = append(members, member[K, V]{n.key, n})
		}
	}
	for live := state.live(); live != 0; live &= live - 1 {
		members = append(members, l.member(bits.TrailingZeros64(live)))
	}
	return members
}

// newLeaf returns a locked leaf. The tree takes it in by several stores, and until the last a search
// can still meet the keys and bounds that it had before. So no update may use it until it is opened.
func newLeaf[K, V any](members []member[K, V], lo, hi *K) *leaf[K, V] {
	l := new(leaf[K, V])
	preset(&l.lo, lo)
	preset(&l.hi, hi)
	for i, m := range members {
		l.slots[i].key = m.key
		preset(&l.slots[i].hint, m.node)
	}
	l.store(locked | (1<<(len(members)+1) - 1))
	return l
}

func newBareLeaf[K, V any](state leafState) *leaf[K, V] {
	l := new(leaf[K, V])
	l.store(bare | state)
	return l
}

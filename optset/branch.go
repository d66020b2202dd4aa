package optset

import "github.com/commitpoint/commitpoint/abshist/step"

// This file hangs new leaves in the tree, under s.reshape. It changes a branch in place where it
// can, and otherwise copies it. It stores nothing until it has made all its comparisons.

// A branch has links to leaves, or to branches. A link can be given another child that covers its keys,
// so a leaf that has taken over from its neighbour is in several links in a row, until the branch is next
// copied. The branch of the last leaf can also gain links at its end. Nothing else changes.
type branch[K any] struct {
	end      step.Int64 // the index of the last link in use
	leaves   []step.Pointer[leaf[K]]
	branches []step.Pointer[branch[K]]

	// keys has the upper bound of each link but the last. The rest must not be read.
	keys [64]K
}

func (b *branch[K]) last() int { return int(b.end.Load()) }

// leafLinks returns the links to leaves that are in use.
func (b *branch[K]) leafLinks() []step.Pointer[leaf[K]] {
	return b.leaves[:min(b.last()+1, len(b.leaves))]
}

// childFor returns which of b's children l is under.
func (s *Set[K]) childFor(b *branch[K], l *leaf[K]) int {
	if hi := l.hi.Load(); hi != nil {
		return s.rank.child(b, *hi)
	}
	return b.last()
}

// children counts b's children.
func (b *branch[K]) children() int {
	n := len(b.branches)
	var previous *leaf[K]
	for i := range b.leafLinks() {
		if l := b.leaves[i].Load(); l != previous {
			n, previous = n+1, l
		}
	}
	return n
}

func (s *Set[K]) parent(l *leaf[K]) *branch[K] {
	b := s.root.Load()
	for b.branches != nil {
		b = b.branches[s.childFor(b, l)].Load()
	}
	return b
}

// swap gives heir the links of first and last.
func (s *Set[K]) swap(b *branch[K], first, last, heir *leaf[K]) {
	for i := range b.leafLinks() {
		if l := b.leaves[i].Load(); l == first || l == last {
			b.leaves[i].Store(heir)
		}
	}
	s.noteEnds()
}

// grow adds a link to upper, which takes the higher keys of b's child l. It can if l is the set's
// last leaf and has only one link, and b has room.
func (b *branch[K]) grow(l, upper *leaf[K]) bool {
	last := b.last()
	if l.hi.Load() != nil || last+1 == len(b.leaves) || last > 0 && b.leaves[last-1].Load() == l {
		return false
	}
	b.keys[last] = *upper.lo.Load()
	preset(&b.leaves[last+1], upper)
	b.end.Store(int64(last + 1))
	return true
}

// replace puts fresh leaves in the place of first and last, which are one locked leaf or two neighbours.
// The caller retires them.
func (s *Set[K]) replace(first, last *leaf[K], fresh ...*leaf[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	var inPlace bool
	b := s.parent(first)
	if first == last {
		inPlace = len(fresh) == 1 || b.grow(first, fresh[1])
	} else {
		inPlace = len(fresh) == 1 && b == s.parent(last) && b.children() > s.shape.least
	}
	if inPlace {
		s.swap(b, first, last, fresh[0])
		return
	}
	children := make([]child[K], 0, 2)
	for _, l := range fresh {
		children = append(children, childOf(l))
	}
	s.publish(s.graft(first, last, children...))
}

// drop takes an empty leaf from an end of the set. Its neighbour, heir, is locked too, and loses bound.
func (s *Set[K]) drop(empty *hold[K], heir *leaf[K], bound *step.Pointer[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	if b := s.parent(empty.leaf); b.children() > s.shape.least {
		bound.Store(nil) // while a search can still find what is beyond the bound
		s.swap(b, empty.leaf, empty.leaf, heir)
	} else {
		link, subtree := s.graft(empty.leaf, empty.leaf)
		bound.Store(nil)
		s.publish(link, subtree)
	}
	empty.state |= retired
}

func (s *Set[K]) publish(link *step.Pointer[branch[K]], subtree *branch[K]) {
	link.Store(subtree)
	s.noteEnds()
}

// noteEnds brings s.first and s.last up to date.
func (s *Set[K]) noteEnds() {
	low := s.root.Load()
	high := low
	for low.branches != nil {
		low, high = low.branches[0].Load(), high.branches[high.last()].Load()
	}
	if l := low.leaves[0].Load(); l != s.first.Load() {
		s.first.Store(l)
	}
	if l := high.leaves[high.last()].Load(); l != s.last.Load() {
		s.last.Store(l)
	}
}

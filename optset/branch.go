package optset

import "github.com/commitpoint/commitpoint/abshist/step"

// This file hangs new leaves in the tree, under s.reshape. It changes a branch in place where it
// can, and otherwise copies it. It stores nothing until it has made all its comparisons.

// A branch has links to leaves, or to branches. A link can be given another child that covers its keys,
// so a leaf that has taken over from its neighbour is in several links in a row, until the branch is next
// copied. The branch of the last leaf can also gain links at its end. Nothing else changes.
type branch[K, V any] struct {
	// end has the index of the last link in use, in its top bits. Below is a bit for each key that is
	// stale: it has the same leaf on both sides, and may since have been removed.
	end step.Uint64

	leaves   []step.Pointer[leaf[K, V]]
	branches []step.Pointer[branch[K, V]]

	// keys has the upper bound of each link but the last. The rest must not be read.
	keys [64]K
}

const lastShift = 58

func (b *branch[K, V]) last() int { return int(b.end.Load() >> lastShift) }

// lastLeaf returns the last leaf under link i.
func (b *branch[K, V]) lastLeaf(i int) *leaf[K, V] {
	for b.branches != nil {
		b = b.branches[i].Load()
		i = b.last()
	}
	return b.leaves[i].Load()
}

// leafLinks returns the links to leaves that are in use.
func (b *branch[K, V]) leafLinks() []step.Pointer[leaf[K, V]] {
	return b.leaves[:min(b.last()+1, len(b.leaves))]
}

// childFor returns which of b's children l is under.
func (s *core[K, V]) childFor(b *branch[K, V], l *leaf[K, V]) int {
	if hi := l.hi.Load(); hi != nil {
		return s.rank.child(b, *hi)
	}
	return b.last()
}

// children counts b's children.
func (b *branch[K, V]) children() int {
	n := len(b.branches)
	var previous *leaf[K, V]
	for i := range b.leafLinks() {
		if l := b.leaves[i].Load(); l != previous {
			n, previous = n+1, l
		}
	}
	return n
}

func (s *core[K, V]) parent(l *leaf[K, V]) *branch[K, V] {
	b := s.root.Load()
	for b.branches != nil {
		b = b.branches[s.childFor(b, l)].Load()
	}
	if s.mutable && b.lastLeaf(s.childFor(b, l)) != l {
		s.misordered()
	}
	return b
}

// swap gives heir the links of first and last.
func (s *core[K, V]) swap(b *branch[K, V], first, last, heir *leaf[K, V]) {
	var links uint64
	for i := range b.leafLinks() {
		if l := b.leaves[i].Load(); l == first || l == last {
			b.leaves[i].Store(heir)
			links |= 1 << i
		} else if l == heir {
			links |= 1 << i
		}
	}
	if stale := links & (links >> 1); stale != 0 { // only now is either link as good as the other
		b.end.Store(b.end.Load() | stale)
	}
	s.noteEnds()
}

// grow adds a link to upper, which takes the higher keys of b's child l. It can if l is the set's
// last leaf and has only one link, and b has room.
func (b *branch[K, V]) grow(l, upper *leaf[K, V]) bool {
	last := b.last()
	if l.hi.Load() != nil || last+1 == len(b.leaves) || last > 0 && b.leaves[last-1].Load() == l {
		return false
	}
	b.keys[last] = *upper.lo.Load()
	preset(&b.leaves[last+1], upper)
	b.end.Add(1 << lastShift)
	return true
}

// replace puts fresh leaves in the place of first and last, which are one locked leaf or two neighbours.
// It opens the fresh ones, and the caller retires the others.
func (s *core[K, V]) replace(first, last *leaf[K, V], fresh ...*leaf[K, V]) {
	defer func() {
		for _, l := range fresh {
			l.open()
		}
	}()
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
	children := make([]child[K, V], 0, 2)
	for _, l := range fresh {
		children = append(children, childOf(l))
	}
	s.publish(s.graft(first, last, children...))
}

// drop takes the locked l from an end of the set. Its neighbour, heir, is locked too, and loses bound.
// The caller retires l.
func (s *core[K, V]) drop(l, heir *leaf[K, V], bound *step.Pointer[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	if b := s.parent(l); b.children() > s.shape.least {
		bound.Store(nil) // while a search can still find what is beyond the bound
		s.swap(b, l, l, heir)
	} else {
		link, subtree := s.graft(l, l)
		bound.Store(nil)
		s.publish(link, subtree)
	}
}

func (s *core[K, V]) publish(link *step.Pointer[branch[K, V]], subtree *branch[K, V]) {
	link.Store(subtree)
	s.noteEnds()
}

// noteEnds brings s.first and s.last up to date.
func (s *core[K, V]) noteEnds() {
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

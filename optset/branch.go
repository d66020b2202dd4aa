package optset

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file hangs new leaves in the tree, under s.reshape. It copies the branches that gain a child,
// or would have too few. It stores nothing until it has made all its comparisons.

// A branch has leaves or branches for children. A child can be swapped for another that covers its
// keys; nothing else changes. So a leaf that has taken over from its neighbour is in several links in a
// row, until the branch is next copied.
type branch[K any] struct {
	last     int // the index of the last link
	leaves   []step.Pointer[leaf[K]]
	branches []step.Pointer[branch[K]]

	// keys has the upper bound of each link but the last, and then repeats of the highest.
	keys [64]K
}

// A child is a leaf or a branch, and its upper bound if it has one.
type child[K any] struct {
	key    K
	leaf   *leaf[K]
	branch *branch[K]
}

func childOf[K any](l *leaf[K]) child[K] {
	if hi := l.hi.Load(); hi != nil {
		return child[K]{key: *hi, leaf: l}
	}
	return child[K]{leaf: l}
}

// childFor returns which of b's children l is under.
func (s *Set[K]) childFor(b *branch[K], l *leaf[K]) int {
	if hi := l.hi.Load(); hi != nil {
		return s.rank.child(b, *hi)
	}
	return b.last
}

// children counts b's children.
func (b *branch[K]) children() int {
	n := len(b.branches)
	var previous *leaf[K]
	for i := range b.leaves {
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
	for i := range b.leaves {
		if l := b.leaves[i].Load(); l == first || l == last {
			b.leaves[i].Store(heir)
		}
	}
	s.noteEnds()
}

// replace puts fresh leaves in the place of first and last, which are one locked leaf or two neighbours.
// The caller retires them.
func (s *Set[K]) replace(first, last *leaf[K], fresh ...*leaf[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	if len(fresh) == 1 {
		if b := s.parent(first); first == last || b == s.parent(last) && b.children() > s.shape.least {
			s.swap(b, first, last, fresh[0])
			return
		}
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

// graft returns a copy of a subtree with fresh in the place of first and last, and the link to store
// it in. The subtree is the lowest that can gain or lose a child.
func (s *Set[K]) graft(first, last *leaf[K], fresh ...child[K]) (link *step.Pointer[branch[K]], subtree *branch[K]) {
	link = &s.root
	for b := link.Load(); b.branches != nil; {
		i := s.childFor(b, first)
		if first != last && i != s.childFor(b, last) {
			break
		}
		next := &b.branches[i]
		b = next.Load()
		if n := b.children(); s.shape.least < n && n < s.shape.most {
			link = next
		}
	}
	subtree = link.Load()
	if first != last {
		subtree = join(s.splice(child[K]{branch: subtree}, first, nil))
	}
	return link, join(s.splice(child[K]{branch: subtree}, last, fresh))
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
		low, high = low.branches[0].Load(), high.branches[high.last].Load()
	}
	if l := low.leaves[0].Load(); l != s.first.Load() {
		s.first.Store(l)
	}
	if l := high.leaves[high.last].Load(); l != s.last.Load() {
		s.last.Store(l)
	}
}

// splice returns what takes the place of c when fresh takes the place of l, which is c or under it.
// It changes no page.
func (s *Set[K]) splice(c child[K], l *leaf[K], fresh []child[K]) []child[K] {
	if c.branch == nil {
		return fresh
	}
	children := c.appendChildren(make([]child[K], 0, leafSlots+1))
	i := s.childFor(c.branch, l)
	for i >= len(children) || children[i].branch == nil && children[i].leaf != l { // earlier leaves had several links
		i--
	}
	spliced := s.splice(children[i], l, fresh)
	children = slices.Replace(children, i, i+1, spliced...)
	if len(spliced) == 1 && spliced[0].branch != nil && spliced[0].branch.last+1 < s.shape.least {
		i = min(i, len(children)-2)
		merged := children[i+1].appendChildren(children[i].appendChildren(nil))
		children = slices.Replace(children, i, i+2, s.newBranches(merged)...)
	}
	return s.newBranches(children)
}

func (c child[K]) appendChildren(children []child[K]) []child[K] {
	b := c.branch
	for i := range b.leaves {
		l := b.leaves[i].Load()
		if i > 0 && l == children[len(children)-1].leaf {
			children = children[:len(children)-1]
		}
		children = append(children, child[K]{key: b.keys[i], leaf: l})
	}
	for i := range b.branches {
		children = append(children, child[K]{key: b.keys[i], branch: b.branches[i].Load()})
	}
	children[len(children)-1].key = c.key
	return children
}

// newBranches returns a branch over children, or two if they are too many.
func (s *Set[K]) newBranches(children []child[K]) []child[K] {
	if len(children) <= s.shape.most {
		return []child[K]{newBranch(children)}
	}
	half := len(children) / 2
	return []child[K]{newBranch(children[:half]), newBranch(children[half:])}
}

func newBranch[K any](children []child[K]) child[K] {
	b := &branch[K]{last: len(children) - 1}
	if children[0].leaf != nil {
		b.leaves = make([]step.Pointer[leaf[K]], len(children))
		for i := range children {
			preset(&b.leaves[i], children[i].leaf)
		}
	} else {
		b.branches = make([]step.Pointer[branch[K]], len(children))
		for i := range children {
			preset(&b.branches[i], children[i].branch)
		}
	}
	var key K
	for i := range b.keys {
		if i < b.last {
			key = children[i].key
		}
		b.keys[i] = key
	}
	return child[K]{key: children[b.last].key, branch: b}
}

// join returns the lowest branch that has all the leaves of one or two branches under it.
func join[K any](level []child[K]) *branch[K] {
	if len(level) > 1 {
		return newBranch(level).branch
	}
	b := level[0].branch
	if len(b.branches) == 1 {
		return b.branches[0].Load()
	}
	return b
}

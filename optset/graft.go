package optset

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file makes copies of branches, with other children. It changes no page that a search can reach.

// A child is a leaf or a branch, and its upper bound if it has one.
type child[K, V any] struct {
	key    K
	leaf   *leaf[K, V]
	branch *branch[K, V]
}

func childOf[K, V any](l *leaf[K, V]) child[K, V] {
	if hi := l.hi.Load(); hi != nil {
		return child[K, V]{key: *hi, leaf: l}
	}
	return child[K, V]{leaf: l}
}

// graft returns a copy of a subtree with fresh in the place of first and last, and the link to store
// it in. The subtree is the lowest that can gain or lose a child.
func (s *core[K, V]) graft(first, last *leaf[K, V], fresh ...child[K, V]) (link *step.Pointer[branch[K, V]], subtree *branch[K, V]) {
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
		subtree = s.join(s.splice(child[K, V]{branch: subtree}, first, nil))
	}
	return link, s.join(s.splice(child[K, V]{branch: subtree}, last, fresh))
}

// rebound returns a copy of the branch that has l's upper bound, with hi in its place, and the link to
// store it in. The two branches share their links.
func (s *core[K, V]) rebound(l *leaf[K, V], hi K) (link *step.Pointer[branch[K, V]], fresh *branch[K, V]) {
	for link = &s.root; ; {
		b := link.Load()
		i := s.childFor(b, l)
		if i < b.last() && b.lastLeaf(i) == l {
			fresh = &branch[K, V]{leaves: b.leaves, branches: b.branches, keys: b.keys}
			fresh.end.Store(b.end.Load())
			fresh.keys[i] = hi
			return link, fresh
		}
		if b.branches == nil {
			s.misordered()
		}
		link = &b.branches[i]
	}
}

// splice returns what takes the place of c when fresh takes the place of l, which is c or under it.
func (s *core[K, V]) splice(c child[K, V], l *leaf[K, V], fresh []child[K, V]) []child[K, V] {
	if c.branch == nil {
		return fresh
	}
	children := c.appendChildren(make([]child[K, V], 0, leafSlots+1))
	var i int
	if c.branch.branches != nil {
		i = s.childFor(c.branch, l)
	} else if i = slices.IndexFunc(children, func(c child[K, V]) bool { return c.leaf == l }); i < 0 {
		s.misordered()
	}
	spliced := s.splice(children[i], l, fresh)
	children = slices.Replace(children, i, i+1, spliced...)
	if len(spliced) == 1 && spliced[0].branch != nil && spliced[0].branch.last()+1 < s.shape.least {
		i = min(i, len(children)-2)
		merged := children[i+1].appendChildren(children[i].appendChildren(nil))
		children = slices.Replace(children, i, i+2, s.newBranches(merged)...)
	}
	return s.newBranches(children)
}

func (c child[K, V]) appendChildren(children []child[K, V]) []child[K, V] {
	b := c.branch
	for i := range b.leafLinks() {
		l := b.leaves[i].Load()
		if i > 0 && l == children[len(children)-1].leaf {
			children = children[:len(children)-1]
		}
		children = append(children, child[K, V]{key: b.keys[i], leaf: l})
	}
	for i := range b.branches {
		children = append(children, child[K, V]{key: b.keys[i], branch: b.branches[i].Load()})
	}
	children[len(children)-1].key = c.key
	return children
}

// newBranches returns a branch over children, or two if they are too many.
func (s *core[K, V]) newBranches(children []child[K, V]) []child[K, V] {
	if len(children) <= s.shape.most {
		return []child[K, V]{s.newBranch(children)}
	}
	half := len(children) / 2
	return []child[K, V]{s.newBranch(children[:half]), s.newBranch(children[half:])}
}

func (s *core[K, V]) newBranch(children []child[K, V]) child[K, V] {
	b, last := new(branch[K, V]), len(children)-1
	b.end.Store(uint64(last) << lastShift)
	if l := children[last].leaf; l != nil {
		links := len(children)
		if last > 0 && l.hi.Load() == nil {
			links = s.shape.most
		}
		b.leaves = make([]step.Pointer[leaf[K, V]], links)
		for i := range children {
			preset(&b.leaves[i], children[i].leaf)
		}
	} else {
		b.branches = make([]step.Pointer[branch[K, V]], len(children))
		for i := range children {
			preset(&b.branches[i], children[i].branch)
		}
	}
	for i, c := range children[:last] {
		b.keys[i] = c.key
	}
	return child[K, V]{key: children[last].key, branch: b}
}

// join returns the lowest branch that has all the leaves of one or two branches under it.
func (s *core[K, V]) join(level []child[K, V]) *branch[K, V] {
	if len(level) > 1 {
		return s.newBranch(level).branch
	}
	b := level[0].branch
	if len(b.branches) == 1 {
		return b.branches[0].Load()
	}
	return b
}

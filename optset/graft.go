package optset

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file makes copies of branches, with other children. It changes no page that a search can reach.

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
		subtree = s.join(s.splice(child[K]{branch: subtree}, first, nil))
	}
	return link, s.join(s.splice(child[K]{branch: subtree}, last, fresh))
}

// splice returns what takes the place of c when fresh takes the place of l, which is c or under it.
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
	if len(spliced) == 1 && spliced[0].branch != nil && spliced[0].branch.last()+1 < s.shape.least {
		i = min(i, len(children)-2)
		merged := children[i+1].appendChildren(children[i].appendChildren(nil))
		children = slices.Replace(children, i, i+2, s.newBranches(merged)...)
	}
	return s.newBranches(children)
}

func (c child[K]) appendChildren(children []child[K]) []child[K] {
	b := c.branch
	for i := range b.leafLinks() {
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
		return []child[K]{s.newBranch(children)}
	}
	half := len(children) / 2
	return []child[K]{s.newBranch(children[:half]), s.newBranch(children[half:])}
}

func (s *Set[K]) newBranch(children []child[K]) child[K] {
	b, last := new(branch[K]), len(children)-1
	b.end.Store(int64(last))
	if l := children[last].leaf; l != nil {
		links := len(children)
		if last > 0 && l.hi.Load() == nil {
			links = s.shape.most
		}
		b.leaves = make([]step.Pointer[leaf[K]], links)
		for i := range children {
			preset(&b.leaves[i], children[i].leaf)
		}
	} else {
		b.branches = make([]step.Pointer[branch[K]], len(children))
		for i := range children {
			preset(&b.branches[i], children[i].branch)
		}
	}
	for i, c := range children[:last] {
		b.keys[i] = c.key
	}
	return child[K]{key: children[last].key, branch: b}
}

// join returns the lowest branch that has all the leaves of one or two branches under it.
func (s *Set[K]) join(level []child[K]) *branch[K] {
	if len(level) > 1 {
		return s.newBranch(level).branch
	}
	b := level[0].branch
	if len(b.branches) == 1 {
		return b.branches[0].Load()
	}
	return b
}

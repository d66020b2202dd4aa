package optset

import (
	"iter"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// This file keeps the index close to the list. An update changes the list first, and then tells the
// leaf for its key. A leaf that has drifted too far is rebuilt from the list, under its lock, so
// each update is either seen by the rebuilding or told to the new leaf.
//
// The comparator may panic anywhere here. One store publishes a change, after all comparisons.

// note tells the index that n was inserted or removed. at is where find put n's key, at any time.
// record gets the leaf, locked, and the hint that it has for the key, or nil.
func (s *Set[K]) note(at place[K], n *node[K], record func(*page[K], *step.Pointer[node[K]], *node[K])) {
	for !s.tryNote(at, n, record) {
		at = s.find(n.key)
	}
}

func (s *Set[K]) tryNote(at place[K], n *node[K], record func(*page[K], *step.Pointer[node[K]], *node[K])) bool {
	leaf := at.leaf
	var hint *step.Pointer[node[K]]
	if at.exact {
		hint = &leaf.slots[at.slot].hint
	}
	if !leaf.lockCurrent() {
		return false
	}
	defer leaf.mu.Unlock()
	record(leaf, hint, n)
	if leaf.cleared+leaf.unhinted >= s.shape.drift || leaf.cleared > 0 && leaf.cleared == leaf.n {
		s.rebuild(leaf)
	}
	return true
}

// lockCurrent locks leaf p, unless it has been replaced.
func (p *page[K]) lockCurrent() bool {
	p.mu.Lock()
	if p.replaced {
		p.mu.Unlock()
		return false
	}
	return true
}

func (p *page[K]) inserted(hint *step.Pointer[node[K]], n *node[K]) {
	// If n is marked, its remover may have been here already, and would not clear the hint again.
	if hint == nil || n.marked.Load() {
		p.unhinted++
		return
	}
	switch hint.Swap(n) {
	case nil:
		p.cleared--
	case n: // the leaf was built after n was linked
	default: // an earlier node for the key, whose remover has yet to come and will find no hint
		p.unhinted++
	}
}

func (p *page[K]) removed(hint *step.Pointer[node[K]], n *node[K]) {
	if hint != nil && hint.Load() == n {
		hint.Store(nil)
		p.cleared++
	} else {
		p.unhinted--
	}
}

// rebuild replaces a locked leaf with as many as its stretch of the list now fills. While that is
// too little, it takes in the next leaf as well.
func (s *Set[K]) rebuild(leaf *page[K]) {
	old := append(make([]*page[K], 0, 2), leaf)
	defer func() {
		for _, next := range old[1:] {
			next.mu.Unlock()
		}
	}()
	nodes := s.appendStretch(make([]*node[K], 0, 2*pageSlots), leaf)
	last := leaf
	for len(nodes) < s.shape.least && last.hi != nil {
		if next := s.leafAbove(*last.hi); next.lockCurrent() {
			old, last = append(old, next), next
			nodes = s.appendStretch(nodes, next)
		}
	}
	s.replace(old, s.newLeaves(nodes, leaf.lo, last.hi))
	for _, p := range old {
		p.replaced = true
	}
}

// appendStretch appends the unmarked nodes within leaf's bounds.
func (s *Set[K]) appendStretch(nodes []*node[K], leaf *page[K]) []*node[K] {
	leaf.warm()
	var c *node[K]
	if leaf.lo == nil {
		c = s.next(s.head)
	} else {
		c = s.above(*leaf.lo)
	}
	for ; c != nil && (leaf.hi == nil || s.compare(c.key, *leaf.hi) <= 0); c = s.next(c) {
		if !c.marked.Load() {
			nodes = append(nodes, c)
		}
	}
	return nodes
}

// newLeaves returns one or more leaves for nodes, which together span lo to hi.
func (s *Set[K]) newLeaves(nodes []*node[K], lo, hi *K) []*page[K] {
	if len(nodes) == 0 {
		return []*page[K]{{lo: lo, hi: hi}}
	}
	var leaves []*page[K]
	for from, to := range s.shape.split(len(nodes)) {
		leaf := &page[K]{n: to - from, lo: lo, hi: hi}
		for i, n := range nodes[from:to] {
			leaf.slots[i].key = n.key
			leaf.slots[i].hint.Store(n)
		}
		leaf.pad()
		if to < len(nodes) {
			leaf.hi = new(nodes[to-1].key) // a copy, so that the bound keeps no node alive
		}
		leaves, lo = append(leaves, leaf), leaf.hi
	}
	return leaves
}

// pad repeats the last key of a new page in its unused slots.
func (p *page[K]) pad() {
	for i := max(p.n, 1); i < pageSlots; i++ {
		p.slots[i].key = p.slots[i-1].key
	}
}

// warm reads the nodes of leaf's hints. These loads are independent, so their cache misses overlap;
// a walk along the list would take them one by one.
func (p *page[K]) warm() {
	if step.Exploring() {
		return
	}
	for i := range p.n {
		if n := p.slots[i].hint.Load(); n != nil {
			n.marked.Load()
		}
	}
}

// split divides n entries evenly among as few pages as hold them.
func (sh shape) split(n int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from, pages := 0, (n+sh.most-1)/sh.most; pages > 0; pages-- {
			to := from + (n-from+pages-1)/pages
			if !yield(from, to) {
				return
			}
			from = to
		}
	}
}

// replace puts fresh leaves in the place of old ones, which are neighbours with the same span.
func (s *Set[K]) replace(old, fresh []*page[K]) {
	s.reshape.Lock()
	defer s.reshape.Unlock()
	if len(old) == 1 && len(fresh) == 1 {
		slot := &s.root
		for p := slot.Load(); p != old[0]; p = slot.Load() {
			slot = &p.children[s.childUpTo(p, old[0].hi)]
		}
		slot.Store(fresh[0])
		return
	}
	root := s.root.Load()
	for _, leaf := range old[:len(old)-1] {
		root = s.newRoot(s.splice(root, leaf, nil))
	}
	s.root.Store(s.newRoot(s.splice(root, old[len(old)-1], fresh)))
}

// splice returns what takes the place of p when fresh takes the place of leaf, which is under p.
// It copies the branches on the way, and changes none.
func (s *Set[K]) splice(p, leaf *page[K], fresh []*page[K]) []*page[K] {
	if p == leaf {
		return fresh
	}
	children := p.appendChildren(nil)
	i := s.childUpTo(p, leaf.hi)
	spliced := s.splice(children[i], leaf, fresh)
	children = slices.Replace(children, i, i+1, spliced...)
	if len(spliced) == 1 && spliced[0].children != nil && spliced[0].n+1 < s.shape.least && len(children) > 1 {
		i = min(i, len(children)-2)
		merged := children[i+1].appendChildren(children[i].appendChildren(nil))
		children = slices.Replace(children, i, i+2, s.newBranches(merged)...)
	}
	return s.newBranches(children)
}

func (p *page[K]) appendChildren(children []*page[K]) []*page[K] {
	children = slices.Grow(children, p.n+2)
	for i := range p.n + 1 {
		children = append(children, p.children[i].Load())
	}
	return children
}

func (s *Set[K]) newBranches(children []*page[K]) []*page[K] {
	var branches []*page[K]
	for from, to := range s.shape.split(len(children)) {
		branch := &page[K]{n: to - from - 1, hi: children[to-1].hi, children: new([pageSlots]step.Pointer[page[K]])}
		for i, child := range children[from:to] {
			if i < branch.n {
				branch.slots[i].key = *child.hi
			}
			branch.children[i].Store(child)
		}
		branch.pad()
		branches = append(branches, branch)
	}
	return branches
}

// newRoot returns the lowest page that has all of level's leaves under it.
func (s *Set[K]) newRoot(level []*page[K]) *page[K] {
	for len(level) > 1 {
		level = s.newBranches(level)
	}
	root := level[0]
	for root.children != nil && root.n == 0 {
		root = root.children[0].Load()
	}
	return root
}

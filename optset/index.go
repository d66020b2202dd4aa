package optset

import "github.com/commitpoint/commitpoint/abshist/step"

// This file reads the index: a B+ tree whose leaves are snapshots of stretches of the list. It
// only says where a search may start. A search trusts a hint once it has seen it unmarked, so an
// index that is out of date costs steps along the list and nothing else.

// pageSlots is the capacity of a page.
const pageSlots = 64

// A shape bounds the pages of an index.
type shape struct {
	most  int // entries in a page
	least int // entries in a page, when it is built; the last page of a level may have fewer
	drift int // differences from the list at which a leaf is rebuilt
}

func newShape() shape {
	return shape{most: step.Size(pageSlots, 3), least: step.Size(pageSlots/4, 2), drift: step.Size(pageSlots/4, 2)}
}

// A page is a leaf or a branch of the index. Its keys and bounds never change, so a search needs
// no lock to read them; a page whose keys are out of date is replaced.
type page[K any] struct {
	n        int
	children *[pageSlots]step.Pointer[page[K]] // nil in a leaf

	// In a leaf, keys[i] is the key of hints[i]. In a branch it is the hi of children[i], and the
	// last child has none.
	keys [pageSlots]K

	// A hint is nil while its key is removed: a removed node would keep alive the chain of all that
	// were removed after it. Hints change under mu.
	hints [pageSlots]step.Pointer[node[K]]

	// The page is for the keys k with lo < k <= hi; nil is no bound. Only leaves have a lo.
	lo, hi *K

	mu       step.Mutex // of a leaf; guards the rest; taken in ascending order of keys
	cleared  int        // hints that are nil
	unhinted int        // nodes that have no hint, give or take the updates in flight
	replaced bool
}

// A place is where a key belongs in the index.
type place[K any] struct {
	leaf *page[K]
	slot int // how many of the leaf's keys are below the key
}

func (s *Set[K]) find(k K) place[K] {
	p := s.root.Load()
	for p.children != nil {
		p = p.children[s.rank(p.keys[:p.n-1], k)].Load()
	}
	return place[K]{leaf: p, slot: s.rank(p.keys[:p.n], k)}
}

// childUpTo returns which child of branch p is for the bound hi.
func (s *Set[K]) childUpTo(p *page[K], hi *K) int {
	if hi == nil {
		return p.n - 1
	}
	return s.rank(p.keys[:p.n-1], *hi)
}

// leafUpTo returns the leaf for the bound hi.
func (s *Set[K]) leafUpTo(hi *K) *page[K] {
	p := s.root.Load()
	for p.children != nil {
		p = p.children[s.childUpTo(p, hi)].Load()
	}
	return p
}

// leafAbove returns the leaf for the keys just above k.
func (s *Set[K]) leafAbove(k K) *page[K] {
	p := s.root.Load()
	for p.children != nil {
		i := s.rank(p.keys[:p.n-1], k)
		if i < p.n-1 && s.compare(p.keys[i], k) == 0 {
			i++
		}
		p = p.children[i].Load()
	}
	return p
}

// hintBelow returns the last hint before slot that it sees unmarked, or nil.
func (p *page[K]) hintBelow(slot int) *node[K] {
	for i := slot - 1; i >= 0; i-- {
		if n := p.hints[i].Load(); n != nil && !n.marked.Load() {
			return n
		}
	}
	return nil
}

// hintBelow returns a node below all of leaf's keys that it has seen unmarked, or else the head.
func (s *Set[K]) hintBelow(leaf *page[K]) *node[K] {
	for leaf.lo != nil {
		lo := *leaf.lo
		at := s.find(lo)
		if leaf = at.leaf; s.holds(at, lo) {
			at.slot++
		}
		if n := leaf.hintBelow(at.slot); n != nil {
			return n
		}
	}
	return s.head
}

// holds reports whether the slot of at, which is find(k), is for k itself.
func (s *Set[K]) holds(at place[K], k K) bool {
	return at.slot < at.leaf.n && s.compare(at.leaf.keys[at.slot], k) == 0
}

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
	n        int                               // slots in use; a branch has one child more
	children *[pageSlots]step.Pointer[page[K]] // nil in a leaf

	// The keys ascend, and the last is repeated to the end. In a branch, the key of slot i is the hi
	// of child i.
	slots [pageSlots]slot[K]

	// The page is for the keys k with lo < k <= hi; nil is no bound. Only leaves have a lo.
	lo, hi *K

	mu       step.Mutex // of a leaf; guards the rest; taken in ascending order of keys
	cleared  int        // hints that are nil
	unhinted int        // nodes that have no hint, give or take the updates in flight
	replaced bool
}

type slot[K any] struct {
	key K

	// hint, in a leaf, is a node that holds key. It changes under the leaf's mu. It is nil while the
	// key is removed: a removed node would keep alive the chain of all that were removed after it.
	hint step.Pointer[node[K]]
}

// A place is where a key belongs in the index.
type place[K any] struct {
	leaf  *page[K]
	slot  int  // how many of the leaf's keys are below the key
	exact bool // the slot is for the key itself
}

func (s *Set[K]) find(k K) place[K] {
	for p, depth := s.root.Load(), 0; ; depth++ {
		if depth >= 2 {
			p.prefetch()
		}
		i, exact := s.rank(p, k)
		if p.children == nil {
			return place[K]{leaf: p, slot: i, exact: exact}
		}
		p = p.children[i].Load()
	}
}

// prefetch reads each cache line of p's slots, so that the misses of a search overlap.
func (p *page[K]) prefetch() {
	if step.Exploring() {
		return
	}
	for i := 0; i < pageSlots; i += 16 {
		p.slots[i+3].hint.Load()
		p.slots[i+7].hint.Load()
		p.slots[i+11].hint.Load()
		p.slots[i+15].hint.Load()
	}
}

// hint returns the hint of at's slot, which is not below the key, or nil.
func (at place[K]) hint() *node[K] {
	if at.slot == at.leaf.n {
		return nil
	}
	return at.leaf.slots[at.slot].hint.Load()
}

// childUpTo returns which child of branch p is for the bound hi.
func (s *Set[K]) childUpTo(p *page[K], hi *K) int {
	if hi == nil {
		return p.n
	}
	i, _ := s.rank(p, *hi)
	return i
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
		i, exact := s.rank(p, k)
		p = p.children[i+count(exact)].Load()
	}
	return p
}

// hintBelow returns the last hint before slot that it sees unmarked, or nil.
func (p *page[K]) hintBelow(slot int) *node[K] {
	for i := slot - 1; i >= 0; i-- {
		if n := p.slots[i].hint.Load(); n != nil && !n.marked.Load() {
			return n
		}
	}
	return nil
}

// hintBelow returns a node below all of leaf's keys that it has seen unmarked, or else the head.
func (s *Set[K]) hintBelow(leaf *page[K]) *node[K] {
	for leaf.lo != nil {
		at := s.find(*leaf.lo)
		leaf = at.leaf
		if n := leaf.hintBelow(at.slot + count(at.exact)); n != nil {
			return n
		}
	}
	return s.head
}

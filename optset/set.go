package optset

import (
	"cmp"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// A Set is an ordered set of keys. Make one with [New] or [NewFunc], and do not copy it.
type Set[K any] struct {
	ghost ghost[K]

	// Fixed by New or NewFunc.
	compare func(a, b K) int
	rank    ranker[K]
	shape   shape
	head    *node[K] // a sentinel: it has no key, and is never marked

	// The index. These change under reshape, which is taken after any leaf's lock.
	root        step.Pointer[branch[K]]
	first, last step.Pointer[leaf[K]]

	size    counter
	reshape step.Mutex
}

// An Option configures [New] or [NewFunc].
type Option func(*config)

type config struct {
	monitor *abshist.Monitor
}

// WithMonitor has m check the set under -tags abshist, in place of a monitor that panics with the
// report. A monitor watches one structure. Without the tag the option has no effect.
func WithMonitor(m *abshist.Monitor) Option {
	if m == nil {
		panic("optset: WithMonitor: the monitor is nil; pass abshist.NewMonitor(), or leave the option out")
	}
	return func(c *config) { c.monitor = m }
}

// New returns an empty set, ordered as [cmp.Compare] orders: NaN is one key, below all others, and
// negative zero is zero.
func New[K cmp.Ordered](opts ...Option) *Set[K] {
	return newSet(cmp.Compare[K], orderedRanker[K](), opts)
}

// NewFunc returns an empty set ordered by compare, which returns a negative number if a is below b,
// a positive one if it is above, and 0 if they are the same key. It must be a strict weak order,
// as for [slices.SortFunc], be safe for concurrent use, and not use the set.
//
// If compare panics, the set stays sound and no lock stays held. The interrupted update has
// happened either fully or not at all.
func NewFunc[K any](compare func(a, b K) int, opts ...Option) *Set[K] {
	if compare == nil {
		panic("optset: NewFunc: the comparator is nil; pass one, or use New for ordered keys")
	}
	return newSet(compare, bisector(compare), opts)
}

func newSet[K any](compare func(a, b K) int, rank ranker[K], opts []Option) *Set[K] {
	var c config
	for _, opt := range opts {
		if opt == nil {
			panic("optset: an Option is nil; leave it out")
		}
		opt(&c)
	}
	s := &Set[K]{compare: compare, rank: rank, shape: newShape(), head: new(node[K])}
	s.ghost.watch(c.monitor, compare, s.head)
	s.publish(&s.root, s.newBranch([]child[K]{{leaf: newBareLeaf[K](0)}}).branch)
	return s
}

func (s *Set[K]) mustBeMade() {
	if s == nil || s.head == nil {
		panic("optset: this Set was not made by New or NewFunc; call one of them")
	}
}

// Insert adds k, and reports whether it was absent. If it was present the set keeps the old key.
func (s *Set[K]) Insert(k K) bool {
	s.mustBeMade()
	e := s.ghost.start(abshist.Insert, k)
	if abshist.Enabled {
		defer e.abandon()
	}
	for {
		at := s.findForUpdate(k)
		p, c, found := s.locate(walk[K]{}, at, below(k))
		if found {
			e.commitPresent(c)
			return e.returns(false)
		}
		if s.link(e, at, k, p, c) {
			return e.returns(true)
		}
		at.leaf.backOff(p, c)
	}
}

// Remove deletes k, and reports whether it was present.
func (s *Set[K]) Remove(k K) bool {
	s.mustBeMade()
	e := s.ghost.start(abshist.Remove, k)
	if abshist.Enabled {
		defer e.abandon()
	}
	for {
		at := s.findForUpdate(k)
		p, c, found := s.locate(walk[K]{}, at, below(k))
		if !found {
			e.commitAbsent()
			return e.returns(false)
		}
		if s.unlink(e, at, p, c, anywhere) {
			return e.returns(true)
		}
		at.leaf.backOff(p, c)
	}
}

// Contains reports whether k is present. It takes no lock, writes nothing and never restarts.
func (s *Set[K]) Contains(k K) bool {
	s.mustBeMade()
	e := s.ghost.start(abshist.Contains, k)
	if abshist.Enabled {
		defer e.abandon()
	}
	_, c, found := s.locate(walk[K]{}, s.rank.find(s.root.Load(), nil, k), below(k))
	if found {
		e.commitPresent(c)
	} else {
		e.commitAbsent()
	}
	return e.returns(found)
}

// Len returns the number of keys, in constant time. It is never negative, and is off by at most
// the number of updates that overlap the call.
func (s *Set[K]) Len() int {
	s.mustBeMade()
	return int(max(s.size.sum(), 0))
}

// The compiler lets an importer inline a third package's function into our generic code only if it
// was inlined here too. Without this instantiation, which the linker drops, atomic operations in an
// application would be calls.
var _ = New[int]

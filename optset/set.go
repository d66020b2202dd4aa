package optset

import (
	"cmp"
	"iter"

	"github.com/commitpoint/commitpoint/abshist"
)

// A Set is an ordered set of keys. Make one with [New] or [NewFunc], and do not copy it.
type Set[K any] struct{ core[K, none] }

// none is the value of a key of a Set.
type none = struct{}

// New returns an empty set, ordered as [cmp.Compare] orders: NaN is one key, below all others, and
// negative zero is zero.
func New[K cmp.Ordered](opts ...Option) *Set[K] { return newSet(natural[K, none](), opts) }

// NewFunc returns an empty set ordered by compare, which returns a negative number if a is below b,
// a positive one if it is above, and 0 if they are the same key. It must be a strict weak order,
// as for [slices.SortFunc], be safe for concurrent use, and not use the set. The package's
// documentation says when the data that it reads may be changed.
//
// If compare panics, the set stays sound and no lock stays held. The interrupted update has
// happened either fully or not at all.
func NewFunc[K any](compare func(a, b K) int, opts ...Option) *Set[K] {
	if compare == nil {
		panic("optset: NewFunc: the comparator is nil; pass one, or use New for ordered keys")
	}
	return newSet(custom[K, none](compare), opts)
}

func newSet[K any](o ordering[K, none], opts []Option) *Set[K] {
	s := new(Set[K])
	s.init(o)
	s.ghost.watchSet(configure(opts).monitor, &s.core)
	return s
}

func (s *Set[K]) made() *core[K, none] {
	if s == nil || s.head == nil {
		panic("optset: this Set was not made by New or NewFunc; call one of them")
	}
	return &s.core
}

// Insert adds k, and reports whether it was absent. If it was present the set keeps the old key.
func (s *Set[K]) Insert(k K) bool {
	_, found := s.made().insert(abshist.Insert, k, none{})
	return !found
}

// Remove deletes k, and reports whether it was present.
func (s *Set[K]) Remove(k K) bool {
	_, found := s.made().remove(abshist.Remove, k)
	return found
}

// Contains reports whether k is present. It takes no lock, writes nothing and never restarts.
func (s *Set[K]) Contains(k K) bool {
	_, found := s.made().lookup(abshist.Contains, k)
	return found
}

// Len returns the number of keys, in constant time. It is never negative, and is off by at most
// the number of updates that overlap the call.
func (s *Set[K]) Len() int { return s.made().length() }

// Min returns the smallest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Min() (K, bool) { return keyOnly(s.made().least(abshist.Min)) }

// Max returns the largest key, or false if the set is empty, as of one instant of the call.
func (s *Set[K]) Max() (K, bool) { return keyOnly(s.made().before(abshist.Max, top[K]())) }

// Floor returns the largest key that is not above k, or false if there is none, as of one instant
// of the call.
func (s *Set[K]) Floor(k K) (K, bool) { return keyOnly(s.made().before(abshist.Floor, above(k))) }

// Lower is [Set.Floor] for the largest key that is below k.
func (s *Set[K]) Lower(k K) (K, bool) { return keyOnly(s.made().before(abshist.Lower, below(k))) }

// Ceiling returns the smallest key that is not below k, or false if there is none, as of one
// instant of the call.
func (s *Set[K]) Ceiling(k K) (K, bool) { return keyOnly(s.made().after(abshist.Ceiling, below(k))) }

// Higher is [Set.Ceiling] for the smallest key that is above k.
func (s *Set[K]) Higher(k K) (K, bool) { return keyOnly(s.made().after(abshist.Higher, above(k))) }

// PopMin removes the smallest key and returns it, or returns false if the set is empty. The key is
// the smallest at the instant of its removal, and no other call removes it.
func (s *Set[K]) PopMin() (K, bool) { return keyOnly(s.made().popFirst(abshist.PopMin, top[K]())) }

// PopMinUpTo is [Set.PopMin] if the smallest key is not above hi. Otherwise it removes nothing, and returns false.
func (s *Set[K]) PopMinUpTo(hi K) (K, bool) {
	return keyOnly(s.made().popFirst(abshist.PopMinUpTo, above(hi)))
}

// PopMax is [Set.PopMin] for the largest key.
func (s *Set[K]) PopMax() (K, bool) { return keyOnly(s.made().popLast(abshist.PopMax)) }

func keyOnly[K any](k K, _ none, ok bool) (K, bool) { return k, ok }

// All returns the keys in strictly ascending order. It is no snapshot: it yields every key that is
// present throughout the loop, none that is absent throughout, and may or may not yield the others.
//
// It holds no lock, and the loop body may change the set. The rest of the loop sees those changes.
func (s *Set[K]) All() iter.Seq[K] { return s.up(bottom[K](), top[K]()) }

// From is [Set.All] for the keys k with lo <= k.
func (s *Set[K]) From(lo K) iter.Seq[K] { return s.up(below(lo), top[K]()) }

// Range is [Set.All] for the keys k with lo <= k < hi. It is empty unless lo is below hi.
func (s *Set[K]) Range(lo, hi K) iter.Seq[K] { return s.up(below(lo), below(hi)) }

// Backward is [Set.All] in strictly descending order.
func (s *Set[K]) Backward() iter.Seq[K] { return s.down(top[K]()) }

// BackwardFrom is [Set.Backward] for the keys k with k <= hi.
func (s *Set[K]) BackwardFrom(hi K) iter.Seq[K] { return s.down(above(hi)) }

func (s *Set[K]) up(x, end cut[K]) iter.Seq[K] {
	c := s.made()
	return func(yield func(K) bool) { c.ascend(x, end, body[K, none]{key: yield}) }
}

func (s *Set[K]) down(x cut[K]) iter.Seq[K] {
	c := s.made()
	return func(yield func(K) bool) { c.descend(x, body[K, none]{key: yield}) }
}

package optset

import (
	"cmp"
	"iter"

	"github.com/commitpoint/commitpoint/abshist"
)

// A Map is a [Set] whose keys have values. Make one with [NewMap] or [NewMapFunc], and do not copy it.
//
// A call that returns a key and a value returns them as they were together, at one instant of the call.
// A store to a key that is present keeps the old key, and changes only its value.
type Map[K, V any] struct{ core[K, V] }

// NewMap returns an empty map, ordered as by [New].
func NewMap[K cmp.Ordered, V any](opts ...Option) *Map[K, V] { return newMap(natural[K, V](), opts) }

// NewMapFunc returns an empty map ordered by compare, of which all holds that [NewFunc] says.
func NewMapFunc[K, V any](compare func(a, b K) int, opts ...Option) *Map[K, V] {
	if compare == nil {
		panic("optset: NewMapFunc: the comparator is nil; pass one, or use NewMap for ordered keys")
	}
	return newMap(custom[K, V](compare), opts)
}

func newMap[K, V any](o ordering[K, V], opts []Option) *Map[K, V] {
	m := new(Map[K, V])
	m.init(o)
	m.ghost.watchMap(configure(opts).monitor, &m.core)
	return m
}

func (m *Map[K, V]) made() *core[K, V] {
	if m == nil || m.head == nil {
		panic("optset: this Map was not made by NewMap or NewMapFunc; call one of them")
	}
	return &m.core
}

// Load returns the value of k, or false if k is absent. It takes no lock, writes nothing and never restarts.
func (m *Map[K, V]) Load(k K) (v V, ok bool) { return m.made().lookup(abshist.Load, k) }

// Store gives k the value v.
func (m *Map[K, V]) Store(k K, v V) { m.made().store(abshist.Store, k, v) }

// Swap gives k the value v. It returns the value that k had, or false if k was absent.
func (m *Map[K, V]) Swap(k K, v V) (previous V, loaded bool) {
	return m.made().store(abshist.Swap, k, v)
}

// LoadOrStore returns the value of k and true, if k is present. Otherwise it stores v, and returns v and false.
func (m *Map[K, V]) LoadOrStore(k K, v V) (actual V, loaded bool) {
	if actual, loaded = m.made().insert(abshist.LoadOrStore, k, v); loaded {
		return actual, true
	}
	return v, false
}

// LoadAndDelete removes k. It returns the value that k had, or false if k was absent.
func (m *Map[K, V]) LoadAndDelete(k K) (v V, loaded bool) {
	return m.made().remove(abshist.LoadAndDelete, k)
}

// Delete removes k, if it is present.
func (m *Map[K, V]) Delete(k K) { m.made().remove(abshist.Delete, k) }

// Update sets or deletes k atomically, and returns what f last returned. f is given the value of k, or
// the zero value and false. If it returns true then k gets v, and otherwise k is removed.
//
// f runs with no lock held, and runs again if another call changed k meanwhile, so it should do nothing
// that cannot be repeated or discarded. It may use the map. A change that it makes to k counts as another
// call's, so an f that changes k every time never finishes. If f panics, Update has changed nothing.
func (m *Map[K, V]) Update(k K, f func(old V, present bool) (v V, keep bool)) (V, bool) {
	if f == nil {
		panic("optset: Update: the function is nil; pass one, or use Store or Delete")
	}
	return m.made().update(abshist.Update, k, f)
}

// Len returns the number of keys, as [Set.Len] does.
func (m *Map[K, V]) Len() int { return m.made().length() }

// Min returns the smallest key and its value, or false if the map is empty.
func (m *Map[K, V]) Min() (K, V, bool) { return m.made().least(abshist.Min) }

// Max returns the largest key and its value, or false if the map is empty.
func (m *Map[K, V]) Max() (K, V, bool) { return m.made().before(abshist.Max, top[K]()) }

// Floor returns the largest key that is not above k, and its value, or false if there is none.
func (m *Map[K, V]) Floor(k K) (K, V, bool) { return m.made().before(abshist.Floor, above(k)) }

// Lower returns the largest key that is below k, and its value, or false if there is none.
func (m *Map[K, V]) Lower(k K) (K, V, bool) { return m.made().before(abshist.Lower, below(k)) }

// Ceiling returns the smallest key that is not below k, and its value, or false if there is none.
func (m *Map[K, V]) Ceiling(k K) (K, V, bool) { return m.made().after(abshist.Ceiling, below(k)) }

// Higher returns the smallest key that is above k, and its value, or false if there is none.
func (m *Map[K, V]) Higher(k K) (K, V, bool) { return m.made().after(abshist.Higher, above(k)) }

// PopMin removes the smallest key and returns it with its value, or returns false if the map is empty.
// The key is the smallest at the instant of its removal, and no other call removes it.
func (m *Map[K, V]) PopMin() (K, V, bool) { return m.made().popFirst(abshist.PopMin, top[K]()) }

// PopMinUpTo is [Map.PopMin] if the smallest key is not above hi. Otherwise it removes nothing, and returns false.
func (m *Map[K, V]) PopMinUpTo(hi K) (K, V, bool) {
	return m.made().popFirst(abshist.PopMinUpTo, above(hi))
}

// PopMax is [Map.PopMin] for the largest key.
func (m *Map[K, V]) PopMax() (K, V, bool) { return m.made().popLast(abshist.PopMax) }

// All returns the keys in strictly ascending order, with the promises of [Set.All]. Each comes with a
// value that it has had since the loop body last ran, or since the loop began.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.up(bottom[K](), top[K]()) }

// From is [Map.All] for the keys k with lo <= k.
func (m *Map[K, V]) From(lo K) iter.Seq2[K, V] { return m.up(below(lo), top[K]()) }

// Range is [Map.All] for the keys k with lo <= k < hi. It is empty unless lo is below hi.
func (m *Map[K, V]) Range(lo, hi K) iter.Seq2[K, V] { return m.up(below(lo), below(hi)) }

// Backward is [Map.All] in strictly descending order.
func (m *Map[K, V]) Backward() iter.Seq2[K, V] { return m.down(top[K]()) }

// BackwardFrom is [Map.Backward] for the keys k with k <= hi.
func (m *Map[K, V]) BackwardFrom(hi K) iter.Seq2[K, V] { return m.down(above(hi)) }

func (m *Map[K, V]) up(x, end cut[K]) iter.Seq2[K, V] {
	c := m.made()
	return func(yield func(K, V) bool) { c.ascend(x, end, body[K, V]{entry: yield}) }
}

func (m *Map[K, V]) down(x cut[K]) iter.Seq2[K, V] {
	c := m.made()
	return func(yield func(K, V) bool) { c.descend(x, body[K, V]{entry: yield}) }
}

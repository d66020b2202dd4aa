package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/setcheck"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A MapWatcher takes the commitment points of an ordered map. It is a [SetWatcher] whose keys have values:
// for each key, the calls that change it must be totally ordered, each must have found the value that the
// one before it left, and every other event must be ordered against each of them, in the gap where the key
// has the value that it found.
//
// Every call is completed by CommitFound or CompleteFound, with the store whose value it found, or nil.
// That holds for [Store] and [Delete] too. The call's effect follows from its operation. Two stores of equal
// values count as different ones.
//
// All methods but Return, ReturnFound and MutableKeys must be called between Lock and Unlock. The watcher
// keeps only the text of a value that has been replaced or removed, cut short if it is long.
type MapWatcher[K, V any] struct{ keyWatcher[K] }

// WatchMap is [WatchSet] for a map.
func WatchMap[K, V any](m *Monitor, compare func(a, b K) int) *MapWatcher[K, V] {
	if compare == nil {
		panic("abshist: WatchMap: the comparator is nil; pass one, such as cmp.Compare")
	}
	w := new(MapWatcher[K, V])
	w.watch(m, model.OrderedMap, setcheck.NewMap[K], compare)
	return w
}

// Start adds an uncompleted [Load], [Store], [Swap], [LoadOrStore], [LoadAndDelete], [Delete], [Update] or
// ordered call, as [SetWatcher.Start] does. It ignores key and v if op does not take them.
func (w *MapWatcher[K, V]) Start(site Site, op Op, key K, v V) *SetCall[K] {
	var offer *setcheck.Value
	if setcheck.Offers(string(op)) {
		offer = offerOf(v)
	}
	return (*SetCall[K])(w.set.StartWith(uintptr(site), string(op), key, offer))
}

// Decide says what a pending [Update] is to do: store v if keep is set, and otherwise remove its key.
// The last decision before the call is completed counts.
func (w *MapWatcher[K, V]) Decide(c *SetCall[K], v V, keep bool) {
	var offer *setcheck.Value
	if keep {
		offer = offerOf(v)
	}
	w.set.Decide(c.inner(), offer)
}

// Return checks that a call on one key found what was committed: the very value old, or no value unless
// found is set. Call it outside any block, for every such call.
func (w *MapWatcher[K, V]) Return(c *SetCall[K], old V, found bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.set.ReturnValue(c.inner(), nil, &heldValue[V]{old}, found)
}

// ReturnFound is Return for an ordered call. key must be the very value that made the key present.
func (w *MapWatcher[K, V]) ReturnFound(c *SetCall[K], key K, v V, ok bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.set.ReturnValue(c.inner(), &key, &heldValue[V]{v}, ok)
}

// A heldValue is a value of a map as the engine, which knows only the type of keys, takes it.
type heldValue[V any] struct{ v V }

func offerOf[V any](v V) *setcheck.Value {
	held := &heldValue[V]{v}
	return &setcheck.Value{Text: held.Text(), Held: held}
}

func (h *heldValue[V]) Text() string { return shallow.Brief(&h.v) }

func (h *heldValue[V]) Is(held any) bool {
	other, ok := held.(*heldValue[V])
	return ok && shallow.Same(&h.v, &other.v)
}

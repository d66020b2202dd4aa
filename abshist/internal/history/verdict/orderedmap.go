package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// An Entry is a key with its value.
type Entry[K, V any] struct {
	Key   K
	Value V
}

// A MapEvent is an event of an [OrderedMap].
type MapEvent[K, V any] = model.Event[Entry[K, V], model.Maybe[Entry[K, V]]]

// An OrderedMap is the machine of a map whose operations may read a range of keys. Store and Delete have
// no result, and each other operation returns the entry that it found. Keys that differ must not
// compare equal.
type OrderedMap[K, V comparable] struct{ Compare func(a, b K) int }

func (m OrderedMap[K, V]) entries() OrderedSet[Entry[K, V]] {
	return OrderedSet[Entry[K, V]]{Compare: func(a, b Entry[K, V]) int { return m.Compare(a.Key, b.Key) }}
}

// Init returns the empty map.
func (OrderedMap[K, V]) Init() *KeyTree[Entry[K, V]] { return nil }

// Hash returns the same number for equal states.
func (OrderedMap[K, V]) Hash(t *KeyTree[Entry[K, V]]) uint64 { return t.hash() }

// Equal reports whether two states are the same.
func (OrderedMap[K, V]) Equal(a, b *KeyTree[Entry[K, V]]) bool { return a.equal(b) }

// Apply performs an operation.
func (m OrderedMap[K, V]) Apply(t *KeyTree[Entry[K, V]], op string, arg Entry[K, V]) (*KeyTree[Entry[K, V]], model.Maybe[Entry[K, V]], error) {
	entries := m.entries()
	if !onOneKey(op) {
		return entries.Apply(t, op, arg)
	}
	found := t.find(arg, entries.Compare)
	switch {
	case op == model.Store, op == model.Swap, op == model.LoadOrStore && !found.OK:
		t = t.put(arg, entries.Compare)
	case found.OK && (op == model.Delete || op == model.LoadAndDelete):
		t = t.drop(arg, entries.Compare)
	}
	if op == model.Store || op == model.Delete {
		found = model.Maybe[Entry[K, V]]{}
	}
	return t, found, nil
}

// Reads reports whether e changes no state in which it is legal.
func (OrderedMap[K, V]) Reads(e *MapEvent[K, V]) bool {
	switch {
	case e.Op == model.LoadOrStore:
		return e.Result.OK
	case e.Op == model.LoadAndDelete, pops(e.Op):
		return e.Completed() && !e.Result.OK
	default:
		return !stores(e.Op) && e.Op != model.Delete
	}
}

func onOneKey(op string) bool {
	return stores(op) || op == model.Load || op == model.Delete || op == model.LoadAndDelete
}

func stores(op string) bool { return op == model.Store || op == model.Swap || op == model.LoadOrStore }

// Decide decides a history of m key by key, as far as that goes. The rest is searched.
func (m OrderedMap[K, V]) Decide(limit *Allowance, events []MapEvent[K, V]) (Ruling, error) {
	found, err := m.byKey(limit, events)
	if found.Fault != nil || !slices.ContainsFunc(events, func(e MapEvent[K, V]) bool { return !onOneKey(e.Op) }) {
		return found, err
	}
	p := m.problem(events)
	order, stuck, err := newSearch(limit, p).finish()
	return explain(limit, p, order, stuck, p.eachRead), err
}

// byKey decides the history in which an operation that finds an entry only says that the entry is there.
// A fault in it is one under every order of the keys.
func (OrderedMap[K, V]) byKey(limit *Allowance, events []MapEvent[K, V]) (Ruling, error) {
	if slices.ContainsFunc(events, func(e MapEvent[K, V]) bool { return pops(e.Op) && !e.Completed() }) {
		return Ruling{}, nil // it may have removed any key
	}
	keyed := where(len(events), func(i int) bool { return onOneKey(events[i].Op) || events[i].Result.OK })
	parts := Split(len(keyed), func(k int) K { return keyOf(&events[keyed[k]]) })
	found, err := ByKey(limit, parts, func(k int) uint64 { return events[keyed[k]].Start }, func(limit *Allowance, part []int) (Ruling, error) {
		return Cell(limit, model.Maybe[V]{}, len(part), func(k int) CellEvent[V] {
			e := &events[keyed[part[k]]]
			on := CellEvent[V]{Op: e.Op, Arg: CellArg[V]{Value: e.Arg.Value}, Start: e.Start, End: e.End}
			switch on.Result = (model.Maybe[V]{Value: e.Result.Value.Value, OK: e.Result.OK}); {
			case pops(e.Op):
				on.Op = model.LoadAndDelete
			case !onOneKey(e.Op):
				on.Op = model.Load
			case e.Op == model.LoadOrStore && e.Completed() && !e.Result.OK:
				on.Result.Value = e.Arg.Value
			}
			return on
		})
	})
	if found = found.within(keyed); found.Fault != nil && slices.ContainsFunc(found.Order, func(i int) bool { return !onOneKey(events[i].Op) }) {
		found.Order = nil // without the other keys, such a call has another result
	}
	return found, err
}

// keyOf returns the key that e names, or else the one that it finds.
func keyOf[K, V any](e *MapEvent[K, V]) K {
	if onOneKey(e.Op) {
		return e.Arg.Key
	}
	return e.Result.Value.Key
}

// problem returns the problem of a history. Two stores to one key that overlap leave a state for each
// order, until the key is next read. So values that no call finds count as one, and a search may not
// lose an entry that is stored once and is yet to be found.
func (m OrderedMap[K, V]) problem(events []MapEvent[K, V]) *problem[*KeyTree[Entry[K, V]]] {
	writers, lastFinder := map[Entry[K, V]]int{}, map[Entry[K, V]]int32{}
	for i, e := range events {
		if stores(e.Op) {
			writers[e.Arg]++
		}
		if e.Result.OK {
			lastFinder[e.Result.Value] = int32(i)
		}
	}
	events = slices.Clone(events)
	unseen := map[K]V{}
	for i := range events {
		if _, found := lastFinder[events[i].Arg]; stores(events[i].Op) && !found {
			arg := &events[i].Arg
			if _, ok := unseen[arg.Key]; !ok {
				unseen[arg.Key] = arg.Value
			}
			arg.Value = unseen[arg.Key]
		}
	}

	p, compare := problemOf(m, events), m.entries().Compare
	p.reads = func(i int) bool { return m.Reads(&events[i]) }
	p.doomed = func(from, to *node[*KeyTree[Entry[K, V]]], i int) bool {
		key := Entry[K, V]{Key: keyOf(&events[i])}
		was := from.state.find(key, compare)
		last, found := lastFinder[was.Value]
		return was.OK && found && writers[was.Value] == 1 && to.state.find(key, compare) != was &&
			(last >= to.next || slices.ContainsFunc(to.open, func(o slot) bool { return events[o.event].Result == was }))
	}
	return p
}

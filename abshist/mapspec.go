package abshist

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A MapArg is the argument of an operation of [MapSpec].
type MapArg[K, V any] struct {
	Key   K
	Value V // what Store, Swap, LoadOrStore and CompareAndSwap store
	Old   V // what CompareAndSwap and CompareAndDelete must find
}

// MapSpec specifies a map that starts empty, with the single-key operations of sync.Map. A result
// holds what that method returns: Value and OK for [Load], [LoadOrStore], [LoadAndDelete] and [Swap],
// only OK for [CompareAndSwap] and [CompareAndDelete], and nothing for [Store] and [Delete].
// [CheckSome] checks it key by key. A state lists the entries, in no particular order.
func MapSpec[K, V comparable]() Spec[[]MapArg[K, V], MapArg[K, V], Maybe[V]] { return mapSpec[K, V]{} }

type mapSpec[K, V comparable] struct{}

func (mapSpec[K, V]) Name() string                     { return "map" }
func (mapSpec[K, V]) Init() []MapArg[K, V]             { return nil }
func (mapSpec[K, V]) Equal(a, b []MapArg[K, V]) bool   { return setSpec[MapArg[K, V]]{}.Equal(a, b) }
func (mapSpec[K, V]) Hash(state []MapArg[K, V]) uint64 { return setSpec[MapArg[K, V]]{}.Hash(state) }

func (s mapSpec[K, V]) Apply(state []MapArg[K, V], op Op, arg MapArg[K, V]) ([]MapArg[K, V], Maybe[V], error) {
	var found Maybe[V]
	others := func() []MapArg[K, V] { return slices.Clip(state) }
	if i := slices.IndexFunc(state, func(e MapArg[K, V]) bool { return model.Equal(e.Key, arg.Key) }); i >= 0 {
		found = Some(state[i].Value)
		others = func() []MapArg[K, V] { return slices.Concat(state[:i], state[i+1:]) }
	}
	stored := func() []MapArg[K, V] { return append(others(), MapArg[K, V]{Key: arg.Key, Value: arg.Value}) }
	switch matches := found.OK && model.Equal(found.Value, arg.Old); {
	case op == Load, op == LoadOrStore && found.OK:
		return state, found, nil
	case op == LoadOrStore:
		return stored(), Maybe[V]{Value: arg.Value}, nil
	case op == Store:
		return stored(), Maybe[V]{}, nil
	case op == Swap:
		return stored(), found, nil
	case op == Delete:
		return others(), Maybe[V]{}, nil
	case op == LoadAndDelete:
		return others(), found, nil
	case op == CompareAndSwap && matches:
		return stored(), Maybe[V]{OK: true}, nil
	case op == CompareAndDelete && matches:
		return others(), Maybe[V]{OK: true}, nil
	case op == CompareAndSwap, op == CompareAndDelete:
		return state, Maybe[V]{}, nil
	default:
		return state, Maybe[V]{}, unknownOp(s.Name(), op)
	}
}

func (mapSpec[K, V]) Describe(op Op, arg MapArg[K, V], result Maybe[V]) (argText, resultText string) {
	key, value, old := textOf(arg.Key), textOf(arg.Value), textOf(arg.Old)
	var none V
	if op == LoadOrStore {
		none = arg.Value
	}
	if resultText = result.text(); !result.OK && !model.Equal(result.Value, none) {
		resultText = textOf(result.Value) + " and false"
	}
	switch op {
	case Store:
		return model.Join(key, value), ""
	case Delete:
		return key, ""
	case Swap, LoadOrStore:
		return model.Join(key, value), resultText
	case CompareAndSwap:
		return model.Join(key, old, value), textOf(result.OK)
	case CompareAndDelete:
		return model.Join(key, old), textOf(result.OK)
	default:
		return key, resultText
	}
}

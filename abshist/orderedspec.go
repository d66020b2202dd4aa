package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// These specifications have the ordered operations that a Monitor records and Trace.Check judges.

// orderedSetSpec specifies a set with the operations that [isOrdered] accepts, which return
// Some(key) or the zero Maybe. Insert, Remove and Contains answer in OK alone.
func orderedSetSpec[K comparable](compare func(a, b K) int) Spec[*verdict.KeyTree[K], K, Maybe[K]] {
	return orderedSet[K]{verdict.OrderedSet[K]{Compare: compare}}
}

type orderedSet[K comparable] struct{ verdict.OrderedSet[K] }

func (orderedSet[K]) Name() string { return "set" }

func (s orderedSet[K]) Apply(state *verdict.KeyTree[K], op Op, k K) (*verdict.KeyTree[K], Maybe[K], error) {
	next, result, err := s.OrderedSet.Apply(state, string(op), k)
	if err != nil {
		err = unknownOp(s.Name(), op)
	}
	return next, Maybe[K](result), err
}

func (s orderedSet[K]) reads(e *model.Event[K, Maybe[K]]) bool {
	return s.Reads(&model.Event[K, model.Maybe[K]]{Op: e.Op, Result: model.Maybe[K](e.Result), End: e.End})
}

func (orderedSet[K]) Describe(op Op, k K, result Maybe[K]) (argText, resultText string) {
	switch op {
	case Insert, Remove, Contains:
		return textOf(k), textOf(result.OK)
	case Floor, Ceiling, Lower, Higher, PopMinUpTo:
		return textOf(k), result.text()
	default:
		return "", result.text()
	}
}

// An orderedMap specifies a map with the ordered operations of a set. A result is the entry that was found.
type orderedMap[K, V comparable] struct{ verdict.OrderedMap[K, V] }

// orderedMapSpec returns an orderedMap. It has no Update, which is a Swap or a LoadAndDelete.
func orderedMapSpec[K, V comparable](compare func(a, b K) int) Spec[*verdict.KeyTree[verdict.Entry[K, V]], verdict.Entry[K, V], model.Maybe[verdict.Entry[K, V]]] {
	return orderedMap[K, V]{verdict.OrderedMap[K, V]{Compare: compare}}
}

func (orderedMap[K, V]) Name() string { return model.OrderedMap }

func (s orderedMap[K, V]) Apply(state *verdict.KeyTree[verdict.Entry[K, V]], op Op, arg verdict.Entry[K, V]) (*verdict.KeyTree[verdict.Entry[K, V]], model.Maybe[verdict.Entry[K, V]], error) {
	next, result, err := s.OrderedMap.Apply(state, string(op), arg)
	if err != nil {
		err = unknownOp(s.Name(), op)
	}
	return next, result, err
}

func (s orderedMap[K, V]) reads(e *verdict.MapEvent[K, V]) bool { return s.Reads(e) }

func (orderedMap[K, V]) Describe(op Op, arg verdict.Entry[K, V], result model.Maybe[verdict.Entry[K, V]]) (argText, resultText string) {
	switch op {
	case Store, Swap, LoadOrStore:
		argText = model.Join(textOf(arg.Key), textOf(arg.Value))
	case Min, Max, PopMin, PopMax:
	default:
		argText = textOf(arg.Key)
	}
	switch {
	case op == Store, op == Delete:
		return argText, ""
	case !result.OK:
		return argText, model.Empty
	case isOrdered(op):
		return argText, model.Join(textOf(result.Value.Key), textOf(result.Value.Value))
	default:
		return argText, textOf(result.Value.Value)
	}
}

// isOrdered reports whether the result of op depends on the order of the keys.
func isOrdered(op Op) bool {
	switch op {
	case Min, Max, Floor, Ceiling, Lower, Higher, PopMin, PopMax, PopMinUpTo:
		return true
	}
	return false
}

package abshist

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// SetSpec specifies a set with the operations [Insert], [Remove] and [Contains].
func SetSpec[K comparable]() Spec[[]K, K, bool] { return setSpec[K]{} }

// setSpec keeps its keys in no particular order.
type setSpec[K comparable] struct{}

func (setSpec[K]) Name() string { return "set" }
func (setSpec[K]) Init() []K    { return nil }

func (setSpec[K]) index(state []K, k K) int {
	return slices.IndexFunc(state, func(x K) bool { return model.Equal(x, k) })
}

func (s setSpec[K]) Equal(a, b []K) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(k K) bool { return s.index(b, k) < 0 })
}

func (setSpec[K]) Hash(state []K) (h uint64) {
	for _, k := range state {
		h += model.Hash(k)
	}
	return h
}

func (s setSpec[K]) Apply(state []K, op Op, k K) ([]K, bool, error) {
	i := s.index(state, k)
	switch {
	case op == Insert && i < 0:
		return append(slices.Clip(state), k), true, nil
	case op == Remove && i >= 0:
		return slices.Concat(state[:i], state[i+1:]), true, nil
	case op == Insert, op == Remove:
		return state, false, nil
	case op == Contains:
		return state, i >= 0, nil
	default:
		return state, false, unknownOp(s.Name(), op)
	}
}

func (setSpec[K]) Describe(_ Op, k K, result bool) (argText, resultText string) {
	return textOf(k), textOf(result)
}

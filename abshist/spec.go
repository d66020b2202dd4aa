package abshist

import (
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A Spec is a deterministic sequential specification with states S, arguments A and results R.
// Results are compared with ==, except that NaN equals NaN.
type Spec[S, A any, R comparable] interface {
	// Name identifies the specification in reports and history files.
	Name() string
	// Init returns the state before any operation.
	Init() S
	// Apply returns the state after an operation, and its result. It must leave state unchanged.
	// It returns an error for an operation that the specification does not have.
	Apply(state S, op Op, arg A) (S, R, error)
	// Equal reports whether two states are the same.
	Equal(a, b S) bool
	// Hash returns the same number for equal states. A constant is correct, but slow.
	Hash(state S) uint64
	// Describe returns an operation's argument and result as text, with "" for none.
	Describe(op Op, arg A, result R) (argText, resultText string)
}

// Maybe is the result of a queue or stack operation. OK is true when a value was removed; an
// insertion, and a removal that found nothing, have the zero Maybe.
type Maybe[V any] struct {
	Value V
	OK    bool
}

// Some returns the result of a removal that found v.
func Some[V any](v V) Maybe[V] { return Maybe[V]{Value: v, OK: true} }

// QueueSpec specifies a FIFO queue with the operations [Enqueue] and [Dequeue].
func QueueSpec[V comparable]() Spec[[]V, V, Maybe[V]] {
	return listSpec[V]{name: "queue", add: Enqueue, take: Dequeue}
}

// StackSpec specifies a LIFO stack with the operations [Push] and [Pop].
func StackSpec[V comparable]() Spec[[]V, V, Maybe[V]] {
	return listSpec[V]{name: "stack", add: Push, take: Pop, newestFirst: true}
}

// SetSpec specifies a set with the operations [Insert], [Remove] and [Contains].
func SetSpec[K comparable]() Spec[[]K, K, bool] { return setSpec[K]{} }

// RegisterSpec specifies a register that starts at V's zero value, with the operations [Read] and
// [Write]. The result of a write is the zero value.
func RegisterSpec[V comparable]() Spec[V, V, V] { return registerSpec[V]{} }

// A modelSpec is a Spec as the engines take it.
type modelSpec[S, A any, R comparable] struct{ Spec[S, A, R] }

func modelOf[S, A any, R comparable](spec Spec[S, A, R]) model.Spec[S, A, R] {
	return &modelSpec[S, A, R]{spec}
}

func (s *modelSpec[S, A, R]) Apply(state S, op string, arg A) (S, R, error) {
	return s.Spec.Apply(state, Op(op), arg)
}

func (s *modelSpec[S, A, R]) Describe(op string, arg A, result R) (argText, resultText string) {
	return s.Spec.Describe(Op(op), arg, result)
}

func unknownOp(spec string, op Op) error {
	return fmt.Errorf("abshist: the %s specification has no operation %q", spec, op)
}

type listSpec[V comparable] struct {
	name        string
	add, take   Op
	newestFirst bool
}

func (s listSpec[V]) Name() string      { return s.name }
func (listSpec[V]) Init() []V           { return nil }
func (listSpec[V]) Equal(a, b []V) bool { return slices.EqualFunc(a, b, model.Equal) }

func (listSpec[V]) Hash(state []V) (h uint64) {
	for _, v := range state {
		h = h*31 + model.Hash(v)
	}
	return h
}

func (s listSpec[V]) Apply(state []V, op Op, arg V) ([]V, Maybe[V], error) {
	switch {
	case op == s.add:
		return append(slices.Clip(state), arg), Maybe[V]{}, nil
	case op != s.take:
		return state, Maybe[V]{}, unknownOp(s.name, op)
	case len(state) == 0:
		return state, Maybe[V]{}, nil
	case s.newestFirst:
		return state[:len(state)-1], Some(state[len(state)-1]), nil
	default:
		return state[1:], Some(state[0]), nil
	}
}

func (s listSpec[V]) Describe(op Op, arg V, result Maybe[V]) (argText, resultText string) {
	switch {
	case op == s.add:
		return shallow.Text(&arg), ""
	case result.OK:
		return "", shallow.Text(&result.Value)
	default:
		return "", model.Empty
	}
}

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
	return shallow.Text(&k), shallow.Text(&result)
}

type registerSpec[V comparable] struct{}

func (registerSpec[V]) Name() string        { return "register" }
func (registerSpec[V]) Init() (zero V)      { return zero }
func (registerSpec[V]) Equal(a, b V) bool   { return model.Equal(a, b) }
func (registerSpec[V]) Hash(state V) uint64 { return model.Hash(state) }

func (s registerSpec[V]) Apply(state V, op Op, arg V) (V, V, error) {
	var none V
	switch op {
	case Read:
		return state, state, nil
	case Write:
		return arg, none, nil
	default:
		return state, none, unknownOp(s.Name(), op)
	}
}

func (registerSpec[V]) Describe(op Op, arg, result V) (argText, resultText string) {
	if op == Write {
		return shallow.Text(&arg), ""
	}
	return "", shallow.Text(&result)
}

package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// RegisterSpec specifies a register that starts at V's zero value, with the operations [Read] and
// [Write]. The result of a write is the zero value.
func RegisterSpec[V comparable]() Spec[V, V, V] { return registerSpec[V]{} }

// A RegisterArg is the argument of an operation of [CASRegisterSpec].
type RegisterArg[V any] struct {
	Value V // what a Write or a CompareAndSwap stores
	Old   V // what a CompareAndSwap must find
}

// CASRegisterSpec specifies a register that starts at initial. [Read] returns Some(value), [Write]
// the zero Maybe, and [CompareAndSwap] a Maybe whose OK says whether it swapped.
func CASRegisterSpec[V comparable](initial V) Spec[V, RegisterArg[V], Maybe[V]] {
	return casSpec[V]{initial: initial}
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
		return textOf(arg), ""
	}
	return "", textOf(result)
}

type casSpec[V comparable] struct{ initial V }

func (casSpec[V]) Name() string         { return "register" }
func (s casSpec[V]) Init() V            { return s.initial }
func (casSpec[V]) Equal(a, b V) bool    { return model.Equal(a, b) }
func (casSpec[V]) Hash(state V) uint64  { return model.Hash(state) }
func (s casSpec[V]) terms() model.Terms { return model.Terms{Initial: textOf(s.initial)} }

func (s casSpec[V]) Apply(state V, op Op, arg RegisterArg[V]) (V, Maybe[V], error) {
	switch {
	case op == Read:
		return state, Some(state), nil
	case op == Write:
		return arg.Value, Maybe[V]{}, nil
	case op != CompareAndSwap:
		return state, Maybe[V]{}, unknownOp(s.Name(), op)
	case model.Equal(state, arg.Old):
		return arg.Value, Maybe[V]{OK: true}, nil
	default:
		return state, Maybe[V]{}, nil
	}
}

func (casSpec[V]) Describe(op Op, arg RegisterArg[V], result Maybe[V]) (argText, resultText string) {
	switch op {
	case Write:
		return textOf(arg.Value), ""
	case CompareAndSwap:
		return model.Join(textOf(arg.Old), textOf(arg.Value)), textOf(result.OK)
	default:
		return "", result.text()
	}
}

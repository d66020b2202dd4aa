package abshist

import (
	"fmt"
	"reflect"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// Further operations of an ordered map, which a [Monitor] records and [Trace.Check] judges. A set has
// them too, but for Update.
const (
	Lower      Op = model.Lower
	Higher     Op = model.Higher
	PopMinUpTo Op = model.PopMinUpTo
	Update     Op = model.Update
)

// A Spec is a sequential specification with states S, arguments A and results R. Results are
// compared with ==, except that NaN equals NaN. [NewSpec] makes one from a function. It may also be
// [Keyed], and a [Judge].
type Spec[S, A any, R comparable] interface {
	// Name identifies the specification in reports and history files.
	Name() string
	// Init returns the state before any operation.
	Init() S
	// Apply returns the state after an operation, and its result. It must leave state unchanged.
	// It returns an error for an operation that cannot take effect in this state, such as locking a
	// mutex that is held, or that the specification does not have.
	Apply(state S, op Op, arg A) (S, R, error)
	// Equal reports whether two states are the same.
	Equal(a, b S) bool
	// Hash returns the same number for equal states. A constant is correct, but slow.
	Hash(state S) uint64
	// Describe returns an operation's argument and result as text, with "" for none.
	Describe(op Op, arg A, result R) (argText, resultText string)
}

// Keyed is a [Spec] whose operations on different keys have no bearing on each other. [CheckSome]
// checks each key's events alone, which is far faster. It and [CheckEvery] start each key from the
// first state, so for them a state need only describe one key. [Watch] needs a state of all keys.
type Keyed[A any] interface {
	// Key returns the key that an operation works on.
	Key(op Op, arg A) string
}

// A Judge is a [Spec] in which an operation may have more than one legal result, such as taking any
// value from a bag. Judge decides for completed events. Apply gives one of the legal results: it is
// shown in reports, and tried for uncompleted events. If no order is legal, but an uncompleted event
// might have had another result, the verdict is unknown.
type Judge[S, A, R any] interface {
	// Judge reports whether an operation may have this result, and returns the state after it. It
	// must leave state unchanged.
	Judge(state S, op Op, arg A, result R) (next S, legal bool)
}

// NewSpec returns the specification that starts in the state initial, and whose Apply is apply.
//
// States are copied, compared and hashed through their structs, arrays, slices and maps, so apply may
// change those in the state that it is given. Pointers are not followed: apply must not change what
// they point to, and NewSpec panics if S is one. To add [Keyed] or [Judge], or to replace Describe,
// embed the result in a type of your own.
func NewSpec[S, A any, R comparable](name string, initial S, apply func(state S, op Op, arg A) (S, R, error)) Spec[S, A, R] {
	if apply == nil {
		panic("abshist: NewSpec: apply is nil; pass the function that performs an operation")
	}
	if reflect.TypeFor[S]().Kind() == reflect.Pointer {
		panic("abshist: NewSpec: the state is a pointer, so it cannot be copied; pass the value that it points to")
	}
	return &funcSpec[S, A, R]{name, model.CloneState(initial), apply, model.IsFlat(reflect.TypeFor[S]())}
}

type funcSpec[S, A any, R comparable] struct {
	name    string
	initial S
	apply   func(S, Op, A) (S, R, error)
	flat    bool // states need no reflection
}

func (s *funcSpec[S, A, R]) Name() string      { return s.name }
func (s *funcSpec[S, A, R]) Init() S           { return model.CloneState(s.initial) }
func (*funcSpec[S, A, R]) Hash(state S) uint64 { return model.HashState(state) }

func (s *funcSpec[S, A, R]) Equal(a, b S) bool {
	if s.flat {
		return any(a) == any(b)
	}
	return model.EqualStates(a, b)
}

func (s *funcSpec[S, A, R]) Apply(state S, op Op, arg A) (S, R, error) {
	if !s.flat {
		state = model.CloneState(state)
	}
	return s.apply(state, op, arg)
}

func (*funcSpec[S, A, R]) Describe(_ Op, arg A, result R) (argText, resultText string) {
	if reflect.TypeFor[A]().Size() > 0 {
		argText = textOf(arg)
	}
	if reflect.TypeFor[R]().Size() > 0 {
		resultText = textOf(result)
	}
	return argText, resultText
}

// Maybe is the result of an operation that may find a value. In a queue or stack, OK is true when a
// value was removed; an insertion, and a removal that found nothing, have the zero Maybe.
type Maybe[V any] struct {
	Value V
	OK    bool
}

// Some returns the result of a removal that found v.
func Some[V any](v V) Maybe[V] { return Maybe[V]{Value: v, OK: true} }

func (m Maybe[V]) text() string {
	if m.OK {
		return textOf(m.Value)
	}
	return model.Empty
}

// A plainText is a value of a trace, which is text already.
type plainText string

func textOf[V any](v V) string {
	if text, ok := any(&v).(*plainText); ok {
		return string(*text)
	}
	return shallow.Text(&v)
}

// A modelSpec is a Spec as the engines take it.
type modelSpec[S, A any, R comparable] struct{ Spec[S, A, R] }

func modelOf[S, A any, R comparable](spec Spec[S, A, R]) model.Spec[S, A, R] {
	if judge, ok := spec.(Judge[S, A, R]); ok {
		return &modelJudge[S, A, R]{modelSpec[S, A, R]{spec}, judge}
	}
	return &modelSpec[S, A, R]{spec}
}

func (s *modelSpec[S, A, R]) Apply(state S, op string, arg A) (S, R, error) {
	return s.Spec.Apply(state, Op(op), arg)
}

func (s *modelSpec[S, A, R]) Describe(op string, arg A, result R) (argText, resultText string) {
	return s.Spec.Describe(Op(op), arg, result)
}

type modelJudge[S, A any, R comparable] struct {
	modelSpec[S, A, R]
	judge Judge[S, A, R]
}

func (s *modelJudge[S, A, R]) Judge(state S, op string, arg A, result R) (next S, legal bool) {
	return s.judge.Judge(state, Op(op), arg, result)
}

// An unknownOpError is a provided specification's refusal of an operation, in every state.
type unknownOpError struct{ error }

func unknownOp(spec string, op Op) error {
	return unknownOpError{fmt.Errorf("abshist: the %s specification has no operation %q", spec, op)}
}

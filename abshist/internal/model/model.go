package model

import (
	"errors"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// The operations of the provided specifications.
const (
	Enqueue  = "enqueue"
	Dequeue  = "dequeue"
	Insert   = "insert"
	Remove   = "remove"
	Contains = "contains"
	Push     = "push"
	Pop      = "pop"
	Read     = "read"
	Write    = "write"
)

// Empty is the text of a removal that found nothing. A string value is quoted, so it differs.
const Empty = "empty"

// ErrBudget is wrapped by the error of a search that has visited as many states as it may.
var ErrBudget = errors.New("abshist: the check ran past its budget")

// An Event is what a check needs of one operation. Checks name events by their index in a list.
type Event[A, R any] struct {
	Op         string
	Arg        A
	Result     R
	Start, End uint64 // End is 0 while the event is uncompleted
}

// Completed reports whether e has its result.
func (e *Event[A, R]) Completed() bool { return e.End != 0 }

// Deadline returns the last tick at which e can take effect.
func (e *Event[A, R]) Deadline() uint64 { return ticks.Deadline(e.End) }

// Maybe is the result of a queue or stack operation. OK is true when a value was removed.
type Maybe[V any] struct {
	Value V
	OK    bool
}

// A Machine is the part of a specification that a search needs.
type Machine[S, A, R any] interface {
	Init() S
	Apply(state S, op string, arg A) (S, R, error)
	Equal(a, b S) bool
	Hash(state S) uint64
}

// A Spec is a Machine that can put its events into words.
type Spec[S, A, R any] interface {
	Machine[S, A, R]
	Name() string
	Describe(op string, arg A, result R) (argText, resultText string)
}

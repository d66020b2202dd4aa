package model

import (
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

	Close   = "close"
	Drained = "drained"

	Min     = "min"
	Max     = "max"
	Floor   = "floor"
	Ceiling = "ceiling"
	PopMin  = "popmin"
	PopMax  = "popmax"

	Load             = "load"
	Store            = "store"
	Delete           = "delete"
	Swap             = "swap"
	LoadOrStore      = "loadorstore"
	LoadAndDelete    = "loadanddelete"
	CompareAndSwap   = "cas"
	CompareAndDelete = "compareanddelete"
)

// Terms are what a history declares about its specification, besides the name.
type Terms struct {
	Capacity int      // of a queue; 0 for no bound
	Loose    bool     // values on their way in or out count towards the capacity
	Initial  string   // the text of a register's first value; "" if none is declared
	Order    KeyOrder // of a set or an ordered map; the zero value if none is declared
}

// A KeyOrder is the order of a history's keys. It has a name or a list.
type KeyOrder struct {
	Name       string
	List       string // the keys from first to last, as [Join] gives them
	Descending bool   // the order is the reverse of that
}

// ErrBudget is wrapped by the error of a search that has visited as many states as it may.
var ErrBudget error = BudgetError{}

// BudgetError is the type of [ErrBudget]. It lets another package have an equal variable without code to copy it at start-up.
type BudgetError struct{}

func (BudgetError) Error() string { return "abshist: the check ran past its budget" }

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

// A Judge is a Machine whose operations may have more than one legal result.
type Judge[S, A, R any] interface {
	Judge(state S, op string, arg A, result R) (next S, legal bool)
}

// Step returns the state after e, and whether e is legal in state. An uncompleted event may have any
// result. The error is the machine's refusal of the operation.
func Step[S, A any, R comparable](m Machine[S, A, R], state S, e *Event[A, R]) (next S, legal bool, err error) {
	if j, ok := m.(Judge[S, A, R]); ok && e.Completed() {
		next, legal = j.Judge(state, e.Op, e.Arg, e.Result)
		return next, legal, nil
	}
	next, result, err := m.Apply(state, e.Op, e.Arg)
	return next, err == nil && (!e.Completed() || Equal(result, e.Result)), err
}

// A Spec is a Machine that can put its events into words.
type Spec[S, A, R any] interface {
	Machine[S, A, R]
	Name() string
	Describe(op string, arg A, result R) (argText, resultText string)
}

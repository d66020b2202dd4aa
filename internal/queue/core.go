package queue

import (
	"context"
	"errors"
)

// NoWait stands in for the context of a call that fails where it would wait.
var NoWait context.Context = (*noWait)(nil)

type noWait struct{ context.Context }

// A Writer puts values into a Core.
type Writer[T any] interface {
	// Put enqueues v. It fails with NoRoom only if all room was given out at some instant of the call.
	Put(call Call[T], v T) *Failure
	// PutAll enqueues vs in order, and returns how many went in and, unless that is all, why.
	PutAll(call Call[T], vs []T) (int, *Failure)
}

// A Core is a linearizable queue that never waits. If it has a capacity, a value has room from a step
// of its Put, before it is published, until the step that claims it.
type Core[T any] interface {
	// Claim dequeues between 1 and limit values, and returns the slots that hold them, which now
	// belong to the caller. It fails with Empty only if the queue was so at some instant of the call.
	Claim(call Call[T], limit int) ([]T, *Failure)
	// Bypass reports whether *v may go straight from one call to the other, because at some instant
	// the queue held no value and had given out no room. It may say no although that is so.
	Bypass(enqueue, dequeue Call[T], v *T) bool
	// Seal makes every Put fail that has not yet published its value. Any number of goroutines may
	// call it; each returns only once that holds, and none waits for another.
	Seal()
	// Empty reports whether the queue was empty at some instant of the call; if not, it held a value at
	// some instant.
	Empty() bool
	// Len is exact at rest, if sealed says whether a Seal has returned. It reads the producers' end
	// first, so that it does not count the traffic that passes meanwhile.
	Len(sealed bool) uint64

	// Admitted and Taken count the values of a bounded queue that have been given room, and those that
	// have been claimed. Each returns a count from between the call's start and its end.
	Admitted() uint64
	Taken() uint64
	// Holds reports whether n values have been published and not claimed. It is exact at rest, and
	// wrongly true only if a value is claimed meanwhile.
	Holds(n uint64) bool
}

// A Failure is why a step moved no value: one of those below, or a panic in the user's clock. That is
// caught, because the step may be another call's, and raised again in the call that it belongs to.
type Failure struct{ Panic any }

// The ordinary failures.
var (
	NoRoom    = new(Failure)
	Empty     = new(Failure)
	Sealed    = new(Failure)
	cancelled = new(Failure)
)

// The errors of both queues.
var (
	ErrClosed = errors.New("queue is closed")
	ErrFull   = errors.New("queue is full")
	errEmpty  = errors.New("queue is empty")
)

// raise returns the error of a call that has ended with f, or panics.
func (f *Failure) raise(ctx context.Context) error {
	switch f {
	case NoRoom:
		return ErrFull
	case Empty:
		return errEmpty
	case Sealed:
		return ErrClosed
	case cancelled:
		return ctx.Err()
	}
	panic(f.Panic)
}

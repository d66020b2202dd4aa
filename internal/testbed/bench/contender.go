// Package bench moves values through queues and times it. Every benchmark in the project runs on
// it, so that all contenders do the same work and none can lose a value unnoticed.
package bench

import (
	"context"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A Payload is a value of 8, 64 or 512 bytes. Its first word identifies it.
type Payload interface {
	[1]uint64 | [8]uint64 | [64]uint64
}

// A Pipe is one queue under test. Each function waits as long as it has to.
type Pipe[T Payload] struct {
	Put func(T)
	Get func() T

	// PutAll and GetSome are nil for a queue without batches.
	PutAll  func([]T)
	GetSome func([]T) int
}

// A Contender makes pipes. The context can be cancelled, but only is once the pipe is done with.
// A bounded contender has room for capacity values.
type Contender[T Payload] struct {
	Name string
	New  func(ctx context.Context, capacity int) Pipe[T]
}

// Capacity is the room that bounded contenders get, unless a workload needs more.
const Capacity = 1024

// Channel is a buffered channel, with plain sends and receives.
func Channel[T Payload]() Contender[T] {
	return Contender[T]{Name: "channel", New: func(_ context.Context, capacity int) Pipe[T] {
		c := make(chan T, capacity)
		return Pipe[T]{Put: func(v T) { c <- v }, Get: func() T { return <-c }}
	}}
}

// HW is an unbounded hwqueue, through Enqueue and Dequeue.
func HW[T Payload]() Contender[T] {
	return Contender[T]{Name: "hwqueue", New: func(ctx context.Context, _ int) Pipe[T] {
		q := hwqueue.New[T]()
		pipe := batches(ctx, q)
		pipe.Put = func(v T) { Must(0, q.Enqueue(v)) }
		pipe.Get = func() T { return Must(q.Dequeue(ctx)) }
		return pipe
	}}
}

// TS is an unbounded tsqueue, through Enqueue and Dequeue.
func TS[T Payload](opts ...tsqueue.Option) Contender[T] {
	return Contender[T]{Name: "tsqueue", New: func(ctx context.Context, _ int) Pipe[T] {
		q := tsqueue.New[T](opts...)
		pipe := batches(ctx, q)
		pipe.Put = func(v T) { Must(0, q.Enqueue(v)) }
		pipe.Get = func() T { return Must(q.Dequeue(ctx)) }
		return pipe
	}}
}

// Uncancellable is c with a context that cannot be cancelled, as a plain receive cannot.
func Uncancellable[T Payload](c Contender[T]) Contender[T] {
	return Contender[T]{Name: c.Name + "-background", New: func(_ context.Context, capacity int) Pipe[T] {
		return c.New(context.Background(), capacity)
	}}
}

// A batcher is either of the project's queues. Single values do not go through an interface,
// because the rivals' do not.
type batcher[T Payload] interface {
	EnqueueBatch([]T) (int, error)
	DequeueBatch(context.Context, []T) (int, error)
}

func batches[T Payload](ctx context.Context, q batcher[T]) Pipe[T] {
	return Pipe[T]{
		PutAll:  func(vs []T) { Must(q.EnqueueBatch(vs)) },
		GetSome: func(buf []T) int { return Must(q.DequeueBatch(ctx, buf)) },
	}
}

// Must returns v. No benchmark closes a queue or cancels its context, so an error is a bug.
func Must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

// Instantiating the queues here compiles them as in an application that imports them directly.
var _, _ = hwqueue.New[int], tsqueue.New[int]

package tsqueue

import (
	"context"
	"iter"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/queue"
)

// These are the same two values in hwqueue.
var (
	// ErrClosed is the error of an enqueue after Close, and of a dequeue once a closed queue is drained.
	ErrClosed = queue.ErrClosed
	// ErrFull is the error of an enqueue that finds no room; see [WithCapacity].
	ErrFull = queue.ErrFull
)

// A Queue is a FIFO queue of T. Any goroutine may call any method. Make one with [New], and do
// not copy it.
type Queue[T any] struct {
	inner queue.Shell[T]
	cfg   config // here so that New allocates it with the rest
	core  pools[T]
}

// New returns an empty queue. It is unbounded unless [WithCapacity] is given.
func New[T any](opts ...Option) *Queue[T] {
	q := new(Queue[T])
	cfg := &q.cfg
	for _, opt := range opts {
		opt(cfg)
	}
	g := queue.NewGhost[T](cfg.Config)
	q.core.init(g, cfg.Config, cfg.clock)
	q.inner.Init(&q.core, &q.core.shared, g, cfg.Config)
	return q
}

// shell is &q.inner, but nil for a nil q, so that the shell can say what is wrong.
func (q *Queue[T]) shell() *queue.Shell[T] { return (*queue.Shell[T])(unsafe.Pointer(q)) }

// Enqueue adds v. It does not wait for room: it returns nil, [ErrClosed] or [ErrFull].
func (q *Queue[T]) Enqueue(v T) error {
	return q.shell().Enqueue(queue.NoWait, nil, queue.Caller(), &v)
}

// EnqueueWait adds v, waiting for room if need be. It returns nil, [ErrClosed] or ctx's error.
// The values of calls that wait go in in the order in which those parked.
func (q *Queue[T]) EnqueueWait(ctx context.Context, v T) error {
	return q.shell().Enqueue(ctx, nil, queue.Caller(), &v)
}

// EnqueueBatch adds the values of vs in order, and returns how many went in. If that is not all,
// or the queue is closed, the error is Enqueue's. Other goroutines' values may come in between.
func (q *Queue[T]) EnqueueBatch(vs []T) (int, error) {
	return q.shell().EnqueueBatch(queue.NoWait, nil, queue.Caller(), vs)
}

// EnqueueBatchWait is EnqueueBatch, but waits for room as often as it must, so vs may be longer than
// the capacity. If not all went in, the error is [ErrClosed] or ctx's.
func (q *Queue[T]) EnqueueBatchWait(ctx context.Context, vs []T) (int, error) {
	return q.shell().EnqueueBatch(ctx, nil, queue.Caller(), vs)
}

// TryDequeue removes the oldest value. It returns false only if the queue was empty at some
// instant of the call.
func (q *Queue[T]) TryDequeue() (T, bool) {
	v, err := q.shell().Dequeue(queue.NoWait, queue.Caller())
	return v, err == nil
}

// Dequeue removes the oldest value, parking until there is one. It returns [ErrClosed] once the
// queue is closed and drained, or ctx's error. Calls that wait get values in the order in which they
// parked.
func (q *Queue[T]) Dequeue(ctx context.Context) (v T, err error) {
	v, err = q.shell().Dequeue(ctx, queue.Caller())
	return // in this form the method is small enough to inline
}

// DequeueBatch waits like Dequeue for one value, then fills buf with as many as there are, and
// returns the count. The count is 0 if there is an error. An empty buf returns at once.
func (q *Queue[T]) DequeueBatch(ctx context.Context, buf []T) (int, error) {
	return q.shell().DequeueBatch(ctx, queue.Caller(), buf)
}

// Consume is like ranging over a channel: it yields values until the queue is closed and drained,
// or ctx is done. Breaking out of the loop loses nothing.
func (q *Queue[T]) Consume(ctx context.Context) iter.Seq[T] {
	return q.shell().Consume(ctx, queue.Caller())
}

// Ready returns a channel for select. It fires when TryDequeue is worth calling, or the queue is
// closed. It then stays fired, so call Ready anew for each select. Another consumer may get the
// value first; after a failed TryDequeue, [Queue.Drained] says whether to stop.
func (q *Queue[T]) Ready() <-chan struct{} { return q.shell().Ready() }

// Room returns a channel for select. It fires when Enqueue is worth calling, or the queue is closed;
// without a capacity, at once. It then stays fired, so call Room anew for each select. It reserves
// nothing, so Enqueue may still return [ErrFull].
func (q *Queue[T]) Room() <-chan struct{} { return q.shell().Room() }

// Close makes every later enqueue fail, and releases all waiters. Values that were accepted are
// still delivered. It may be called more than once, and never parks.
func (q *Queue[T]) Close() { q.shell().Close(queue.Caller()) }

// Closed reports whether the queue has been closed. It may still hold values; see [Queue.Drained].
func (q *Queue[T]) Closed() bool { return q.shell().Closed() }

// Drained reports whether the queue is closed and empty, which it then is for good.
func (q *Queue[T]) Drained() bool { return q.shell().Drained(queue.Caller()) }

// Len returns the number of values. It is exact at rest, and otherwise an estimate that is never
// negative or above the capacity.
func (q *Queue[T]) Len() int { return q.shell().Len() }

// Cap returns the capacity, or 0 for an unbounded queue.
func (q *Queue[T]) Cap() int { return q.shell().Cap() }

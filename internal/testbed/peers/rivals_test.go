package peers

import (
	"context"
	"runtime"
	"sync"
	"unsafe"

	"github.com/bytedance/gopkg/collection/lscq"
	"github.com/puzpuzpuz/xsync/v4"
	"github.com/smallnest/chanx"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/bench"
	"github.com/commitpoint/commitpoint/timestamp"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// queues returns the project's queues and their rivals, with the baseline first.
func queues[T bench.Payload]() []bench.Contender[T] {
	return append(ours[T](), []bench.Contender[T]{
		{Name: "select", New: selectPipe[T]},
		{Name: "cond", New: condPipe[T]},
		{Name: "chanx", New: chanxPipe[T]},
		{Name: "lscq", New: lscqPipe[T]},
		{Name: "xsync", New: xsyncPipe[T]},
	}...)
}

func ours[T bench.Payload]() []bench.Contender[T] {
	return []bench.Contender[T]{bench.Channel[T](), bench.HW[T](), bench.TS[T]()}
}

// clocks returns a tsqueue for each clock.
func clocks[T bench.Payload]() []bench.Contender[T] {
	with := func(name string, clock timestamp.Clock) bench.Contender[T] {
		return bench.Contender[T]{Name: name, New: bench.TS[T](tsqueue.WithClock(clock)).New}
	}
	return []bench.Contender[T]{
		with("cas", new(timestamp.CASClock)),
		with("fetch-add", new(timestamp.FetchAddClock)),
		with("monotonic", new(timestamp.MonotonicClock)),
	}
}

// bounded returns the project's queues with the channel's capacity, through EnqueueWait.
func bounded[T bench.Payload]() []bench.Contender[T] {
	type queue interface {
		EnqueueWait(context.Context, T) error
		Dequeue(context.Context) (T, error)
	}
	with := func(name string, newQueue func(capacity int) queue) bench.Contender[T] {
		return bench.Contender[T]{Name: name, New: func(ctx context.Context, capacity int) bench.Pipe[T] {
			q := newQueue(capacity)
			return bench.Pipe[T]{
				Put: func(v T) { bench.Must(0, q.EnqueueWait(ctx, v)) },
				Get: func() T { return bench.Must(q.Dequeue(ctx)) },
			}
		}}
	}
	return []bench.Contender[T]{
		bench.Channel[T](),
		with("hwqueue", func(n int) queue { return hwqueue.New[T](hwqueue.WithCapacity(n)) }),
		with("tsqueue", func(n int) queue { return tsqueue.New[T](tsqueue.WithCapacity(n)) }),
	}
}

// selectPipe is a buffered channel whose calls can be cancelled, as Dequeue's can.
func selectPipe[T bench.Payload](ctx context.Context, capacity int) bench.Pipe[T] {
	c := make(chan T, capacity)
	return bench.Pipe[T]{
		Put: func(v T) {
			select {
			case c <- v:
			case <-ctx.Done():
			}
		},
		Get: func() (v T) {
			select {
			case v = <-c:
			case <-ctx.Done():
			}
			return v
		},
	}
}

// condPipe is an unbounded slice under a mutex and a condition variable.
func condPipe[T bench.Payload](context.Context, int) bench.Pipe[T] {
	var mu sync.Mutex
	var values []T
	filled := sync.NewCond(&mu)
	return bench.Pipe[T]{
		Put: func(v T) {
			mu.Lock()
			values = append(values, v)
			mu.Unlock()
			filled.Signal()
		},
		Get: func() (v T) {
			mu.Lock()
			for len(values) == 0 {
				filled.Wait()
			}
			v, values = values[0], values[1:]
			mu.Unlock()
			return v
		},
	}
}

func chanxPipe[T bench.Payload](ctx context.Context, _ int) bench.Pipe[T] {
	c := chanx.NewUnboundedChan[T](ctx, bench.Capacity)
	return bench.Pipe[T]{Put: func(v T) { c.In <- v }, Get: func() T { return <-c.Out }}
}

// lscqPipe polls, because lscq cannot wait. It holds words or pointers, so larger values are boxed.
func lscqPipe[T bench.Payload](context.Context, int) bench.Pipe[T] {
	var zero T
	if len(zero) == 1 {
		q := lscq.NewUint64()
		return bench.Pipe[T]{
			Put: func(v T) { q.Enqueue(v[0]) },
			Get: func() (v T) {
				for ok := false; ; runtime.Gosched() {
					if v[0], ok = q.Dequeue(); ok {
						return v
					}
				}
			},
		}
	}
	q := lscq.NewPointer()
	return bench.Pipe[T]{
		Put: func(v T) { q.Enqueue(unsafe.Pointer(&v)) },
		Get: func() T {
			for ; ; runtime.Gosched() {
				if p, ok := q.Dequeue(); ok {
					return *(*T)(p)
				}
			}
		},
	}
}

// xsyncPipe polls on both sides, because the queue is bounded and cannot wait.
func xsyncPipe[T bench.Payload](_ context.Context, capacity int) bench.Pipe[T] {
	q := xsync.NewMPMCQueue[T](capacity)
	return bench.Pipe[T]{
		Put: func(v T) {
			for !q.TryEnqueue(v) {
				runtime.Gosched()
			}
		},
		Get: func() T {
			for ; ; runtime.Gosched() {
				if v, ok := q.TryDequeue(); ok {
					return v
				}
			}
		},
	}
}

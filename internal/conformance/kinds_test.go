package conformance

import (
	"context"
	"iter"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/timestamp"
	"github.com/commitpoint/commitpoint/tsqueue"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type inlet[T any] interface {
	Enqueue(T) error
	EnqueueWait(context.Context, T) error
	EnqueueBatch([]T) (int, error)
}

type queue[T any] interface {
	inlet[T]
	TryDequeue() (T, bool)
	Dequeue(context.Context) (T, error)
	DequeueBatch(context.Context, []T) (int, error)
	Consume(context.Context) iter.Seq[T]
	Ready() <-chan struct{}
	Close()
	Drained() bool
	Len() int
	Cap() int
}

var errClosed, errFull = hwqueue.ErrClosed, hwqueue.ErrFull

// A kind is one configuration of one queue.
type kind struct {
	name      string
	clock     func() timestamp.Clock // nil for hwqueue
	producers bool                   // each producing goroutine has a tsqueue.Producer
	capacity  int
	monitor   *abshist.Monitor
}

func casClock() timestamp.Clock { return new(timestamp.CASClock) }

var (
	bothQueues = []kind{{name: "hwqueue"}, {name: "tsqueue", clock: casClock}}
	bothInlets = append(bothQueues[:2:2], kind{name: "producers", clock: casClock, producers: true})
	allKinds   = append(bothInlets[:3:3],
		kind{name: "fetch-add", clock: func() timestamp.Clock { return new(timestamp.FetchAddClock) }},
		kind{name: "monotonic", clock: func() timestamp.Clock { return new(timestamp.MonotonicClock) }, producers: true})
)

func forEach(t *testing.T, kinds []kind, test func(t *testing.T, k kind)) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) { test(t, k) })
	}
}

func (k kind) bounded(capacity int) kind {
	k.capacity = capacity
	return k
}

func (k kind) watchedBy(m *abshist.Monitor) kind {
	k.monitor = m
	return k
}

func newQueue[T any](k kind) queue[T] {
	var hw []hwqueue.Option
	var ts []tsqueue.Option
	if k.capacity != 0 {
		hw, ts = append(hw, hwqueue.WithCapacity(k.capacity)), append(ts, tsqueue.WithCapacity(k.capacity))
	}
	if k.monitor != nil {
		hw, ts = append(hw, hwqueue.WithMonitor(k.monitor)), append(ts, tsqueue.WithMonitor(k.monitor))
	}
	if k.clock == nil {
		return hwqueue.New[T](hw...)
	}
	return tsqueue.New[T](append(ts, tsqueue.WithClock(k.clock()))...)
}

// inletOf returns what one goroutine should enqueue through. A Producer is never released.
func inletOf[T any](k kind, q queue[T]) inlet[T] {
	if k.producers {
		return q.(*tsqueue.Queue[T]).NewProducer()
	}
	return q
}

// scaled returns a count for a stress test: smaller where each operation is checked.
func scaled(n int) int {
	if abshist.Enabled {
		return n / 10
	}
	return n
}

func upTo(n int) []int {
	vs := make([]int, n)
	for i := range vs {
		vs[i] = i
	}
	return vs
}

func fill[T any](t require.TestingT, in inlet[T], vs ...T) {
	for _, v := range vs {
		if err := in.Enqueue(v); err != nil {
			require.NoError(t, err)
		}
	}
}

func drain[T any](q queue[T]) []T {
	vs := []T{}
	for v, ok := q.TryDequeue(); ok; v, ok = q.TryDequeue() {
		vs = append(vs, v)
	}
	return vs
}

func fired(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

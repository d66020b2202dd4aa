// Package subject makes the queues that the conformance suite tests, in each configuration.
package subject

import (
	"context"
	"iter"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/timestamp"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// An Inlet is a queue or a tsqueue.Producer.
type Inlet[T any] interface {
	Enqueue(T) error
	EnqueueWait(context.Context, T) error
	EnqueueBatch([]T) (int, error)
	EnqueueBatchWait(context.Context, []T) (int, error)
}

// A Queue is either of the two.
type Queue[T any] interface {
	Inlet[T]
	TryDequeue() (T, bool)
	Dequeue(context.Context) (T, error)
	DequeueBatch(context.Context, []T) (int, error)
	Consume(context.Context) iter.Seq[T]
	Ready() <-chan struct{}
	Room() <-chan struct{}
	Close()
	Closed() bool
	Drained() bool
	Len() int
	Cap() int
}

// A Kind is one configuration of one queue.
type Kind struct {
	Name      string
	Clock     func() timestamp.Clock // nil for hwqueue
	Producers bool                   // each producing goroutine has a tsqueue.Producer
	Capacity  int
	Monitor   *abshist.Monitor
}

func casClock() timestamp.Clock { return new(timestamp.CASClock) }

// The kinds that tests range over.
var (
	BothQueues = []Kind{{Name: "hwqueue"}, {Name: "tsqueue", Clock: casClock}}
	BothInlets = append(BothQueues[:2:2], Kind{Name: "producers", Clock: casClock, Producers: true})
	All        = append(BothInlets[:3:3],
		Kind{Name: "fetch-add", Clock: func() timestamp.Clock { return new(timestamp.FetchAddClock) }},
		Kind{Name: "monotonic", Clock: func() timestamp.Clock { return new(timestamp.MonotonicClock) }, Producers: true})
)

// ForEach runs a subtest for each of kinds.
func ForEach(t *testing.T, kinds []Kind, test func(t *testing.T, k Kind)) {
	for _, k := range kinds {
		t.Run(k.Name, func(t *testing.T) { test(t, k) })
	}
}

// Bounded is k with a capacity.
func (k Kind) Bounded(capacity int) Kind {
	k.Capacity = capacity
	return k
}

// WatchedBy is k with a monitor.
func (k Kind) WatchedBy(m *abshist.Monitor) Kind {
	k.Monitor = m
	return k
}

// New returns a queue of kind k.
func New[T any](k Kind) Queue[T] {
	var hw []hwqueue.Option
	var ts []tsqueue.Option
	if k.Capacity != 0 {
		hw, ts = append(hw, hwqueue.WithCapacity(k.Capacity)), append(ts, tsqueue.WithCapacity(k.Capacity))
	}
	if k.Monitor != nil {
		hw, ts = append(hw, hwqueue.WithMonitor(k.Monitor)), append(ts, tsqueue.WithMonitor(k.Monitor))
	}
	if k.Clock == nil {
		return hwqueue.New[T](hw...)
	}
	return tsqueue.New[T](append(ts, tsqueue.WithClock(k.Clock()))...)
}

// InletOf returns what one goroutine should enqueue through. A Producer is never released.
func InletOf[T any](k Kind, q Queue[T]) Inlet[T] {
	if k.Producers {
		return q.(*tsqueue.Queue[T]).NewProducer()
	}
	return q
}

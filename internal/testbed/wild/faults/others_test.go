//go:build faults

package faults

import (
	"testing"

	"github.com/Workiva/go-datastructures/queue"
	"github.com/enriquebris/goconcurrentqueue"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/testbed/wild"
)

func TestHaxmap(t *testing.T) { hunt.Map(t, wild.Haxmap) }

func TestRingBuffer(t *testing.T) {
	hunt.Queue(t, func() hunt.QueueOps {
		q := queue.NewRingBuffer(4)
		return hunt.QueueOps{
			Enqueue:  func(v int) bool { ok, _ := q.Offer(v); return ok },
			Dequeue:  func() (int, bool) { v, err := q.Get(); return v.(int), err == nil },
			Capacity: 4,
		}
	})
}

func TestFixedFIFO(t *testing.T) {
	hunt.Queue(t, func() hunt.QueueOps {
		q := goconcurrentqueue.NewFixedFIFO(1000)
		return hunt.QueueOps{
			Enqueue: func(v int) bool { return q.Enqueue(v) == nil },
			Dequeue: func() (int, bool) { v, err := q.DequeueOrWaitForNextElement(); return v.(int), err == nil },
		}
	})
}

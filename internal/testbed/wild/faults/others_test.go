//go:build faults

package faults

import (
	"testing"

	"github.com/enriquebris/goconcurrentqueue"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/testbed/wild"
)

func TestHaxmap(t *testing.T) { hunt.Map(t, wild.Haxmap) }

func TestRingBuffer(t *testing.T) { hunt.Queue(t, wild.RingBuffer) }

func TestFixedFIFO(t *testing.T) {
	hunt.Queue(t, func() hunt.QueueOps {
		q := goconcurrentqueue.NewFixedFIFO(1000)
		return hunt.QueueOps{
			Enqueue: func(v int) bool { return q.Enqueue(v) == nil },
			Dequeue: func() (int, bool) { v, err := q.DequeueOrWaitForNextElement(); return v.(int), err == nil },
		}
	})
}

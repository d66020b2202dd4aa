package wild

import (
	"sync"

	"github.com/Workiva/go-datastructures/queue"
	"github.com/alphadose/haxmap"

	"github.com/commitpoint/commitpoint/abshist/hunt"
)

// Haxmap adapts a map in which two calls of GetOrSet can both store.
func Haxmap() hunt.MapOps {
	m := haxmap.New[int, int]()
	return hunt.MapOps{Load: m.Get, LoadOrStore: m.GetOrSet}
}

// RingBuffer adapts a queue whose Offer refuses a value when it loses a race.
func RingBuffer() hunt.QueueOps {
	q := queue.NewRingBuffer(4)
	return hunt.QueueOps{
		Enqueue:  func(v int) bool { ok, _ := q.Offer(v); return ok },
		Dequeue:  func() (int, bool) { v, err := q.Get(); return v.(int), err == nil },
		Capacity: 4,
	}
}

// SyncMap adapts the standard library's map, with every operation.
func SyncMap() hunt.MapOps {
	var m sync.Map
	typed := func(v any, ok bool) (int, bool) { n, _ := v.(int); return n, ok }
	return hunt.MapOps{
		Load: func(k int) (int, bool) { return typed(m.Load(k)) }, LoadAndDelete: func(k int) (int, bool) { return typed(m.LoadAndDelete(k)) },
		Swap: func(k, v int) (int, bool) { return typed(m.Swap(k, v)) }, LoadOrStore: func(k, v int) (int, bool) { return typed(m.LoadOrStore(k, v)) },
		Store: func(k, v int) { m.Store(k, v) }, CompareAndSwap: func(k, old, v int) bool { return m.CompareAndSwap(k, old, v) },
		Delete: func(k int) { m.Delete(k) }, CompareAndDelete: func(k, old int) bool { return m.CompareAndDelete(k, old) },
	}
}

// Channel adapts a buffered channel, on which neither side waits.
func Channel() hunt.QueueOps {
	c := make(chan int, 4)
	return hunt.QueueOps{
		Enqueue: func(v int) bool {
			select {
			case c <- v:
				return true
			default:
				return false
			}
		},
		Dequeue: func() (int, bool) {
			select {
			case v := <-c:
				return v, true
			default:
				return 0, false
			}
		},
		Capacity: cap(c),
	}
}

// WaitingChannel adapts a buffered channel, on which both sides wait.
func WaitingChannel() hunt.QueueOps {
	c := make(chan int, 4)
	return hunt.QueueOps{
		Enqueue:  func(v int) bool { c <- v; return true },
		Dequeue:  func() (int, bool) { return <-c, true },
		Capacity: cap(c),
	}
}

package hunt_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/abshist/step"
)

func TestCapacityIsChecked(t *testing.T) {
	needTag(t)
	declared := func(actual, capacity int) func() hunt.QueueOps {
		return func() hunt.QueueOps {
			ops := (&list{capacity: actual}).queue()
			ops.Capacity = capacity
			return ops
		}
	}
	passes(t, hunt.Queue, declared(3, 3), hunt.WithStrictCapacity())
	assert.Contains(t, finds(t, hunt.Queue, declared(2, 3)), "expected true, got false")
	assert.Regexp(t, `(?s)set Capacity.*Enqueue\(\d+\): false`, finds(t, hunt.Queue, declared(2, 0)))
	assert.Contains(t, finds(t, hunt.Queue, declared(4, 3)), "expected false, got true")
	assert.Contains(t, passes(t, hunt.Queue, declared(1<<20, 1<<20)), "no plan fills the queue")
}

func refusesWhenBusy(enqueue func(int) bool) func(int) bool {
	var busy step.Mutex
	return func(v int) bool {
		if !busy.TryLock() {
			return false
		}
		defer busy.Unlock()
		window()
		return enqueue(v)
	}
}

func TestRefusalUnderContentionIsFound(t *testing.T) {
	report := finds(t, hunt.Queue, func() hunt.QueueOps {
		ops := (&list{capacity: 4}).queue()
		ops.Enqueue = refusesWhenBusy(ops.Enqueue)
		return ops
	})
	assertShrunk(t, `client 1: Enqueue\(\d+\)\n  client 2: Enqueue\(\d+\)\n\n`, report)
}

// reserving takes room before it adds a value, and frees it after it has taken one.
func reserving() hunt.QueueOps {
	room, values := &list{capacity: 1}, new(list)
	return hunt.QueueOps{
		Capacity: 1,
		Enqueue: func(v int) bool {
			ok := room.add(v)
			window()
			return ok && values.add(v)
		},
		Dequeue: func() (int, bool) {
			v, ok := values.first()
			if window(); ok {
				room.first()
			}
			return v, ok
		},
	}
}

func TestValuesOnTheirWayTakeUpRoomUnlessStrict(t *testing.T) {
	needTag(t)
	passes(t, hunt.Queue, reserving, hunt.WithPlans(60))
	_ = finds(t, hunt.Queue, reserving, hunt.WithStrictCapacity())
}

// waiting has a Dequeue that waits. A careless one says that it sleeps only after it has looked.
func waiting(careless bool) func() hunt.QueueOps {
	return func() hunt.QueueOps {
		l, wake := new(list), make(chan struct{}, 1<<20)
		var sleepers step.Int64
		return hunt.QueueOps{
			Enqueue: func(v int) bool {
				if l.add(v); !careless || sleepers.Load() > 0 {
					step.Signal(wake)
				}
				return true
			},
			Dequeue: func() (int, bool) {
				for {
					if v, ok := l.first(); ok {
						return v, true
					}
					window()
					sleepers.Add(1)
					step.Wait(wake, nil)
					sleepers.Add(-1)
				}
			},
		}
	}
}

func TestLostWakeUpIsAFindingButAWaitIsNot(t *testing.T) {
	assert.Contains(t, passes(t, hunt.Queue, waiting(false), hunt.WithPlans(40)), "Dequeue waits")
	report := finds(t, hunt.Queue, waiting(true), hunt.WithPatience(time.Second/2))
	assert.Regexp(t, `(?s)^hunt: found a (hang|lost wake-up).*queue_test.go:\d+`, report)
	if abshist.Enabled {
		assert.Contains(t, report, "explored 1 plan", "the smallest wait comes first")
	}
	assertShrunk(t, `client 1: \w+\(\d*\)\n  client 2: \w+\(\d*\)\n\n`, report)
}

func TestChannelThatWaitsOnBothSidesPasses(t *testing.T) {
	log := passes(t, hunt.Queue, func() hunt.QueueOps {
		c := make(chan int, 2)
		return hunt.QueueOps{
			Enqueue:  func(v int) bool { c <- v; return true },
			Dequeue:  func() (int, bool) { return <-c, true },
			Capacity: cap(c),
		}
	})
	assert.Regexp(t, `(?s)Dequeue waits.*Enqueue waits`, log)
}

func TestDequeueThatNoValueWakesIsAHang(t *testing.T) {
	assert.Contains(t, finds(t, hunt.Queue, func() hunt.QueueOps {
		l := new(list)
		return hunt.QueueOps{Enqueue: l.add, Dequeue: func() (int, bool) {
			v, ok := l.first()
			return v, ok || step.Wait(nil, nil)
		}}
	}, hunt.WithPatience(time.Second/2)), "client 2: ")
}

func TestEnqueueThatNoRoomWakesIsAHang(t *testing.T) {
	assert.Regexp(t, `^hunt: found a (hang|lost wake-up)`, finds(t, hunt.Queue, func() hunt.QueueOps {
		l := &list{capacity: 1}
		return hunt.QueueOps{Enqueue: func(v int) bool { return l.add(v) || step.Wait(nil, nil) }, Dequeue: l.first, Capacity: 1}
	}, hunt.WithPatience(time.Second/2)))
}

func TestWaitForAValueThatWasWronglyRefusedBlamesTheRefusal(t *testing.T) {
	report := finds(t, hunt.Queue, func() hunt.QueueOps {
		ops := waiting(false)()
		ops.Enqueue = refusesWhenBusy(ops.Enqueue)
		return ops
	})
	assert.Regexp(t, `(?s)^hunt: found a history that is not linearizable.*Enqueue\(\d+\): false`, report)
}

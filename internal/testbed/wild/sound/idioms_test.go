//go:build abshist

package sound

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
	"github.com/commitpoint/commitpoint/internal/testbed/wild"
)

// briefly is more than the plans that it takes to find any of the known faults.
var briefly = hunt.WithPlans(effort.Scale(12, 40))

func TestSyncMap(t *testing.T) { hunt.Map(wholly(t), wild.SyncMap, briefly) }

func TestChannel(t *testing.T) {
	hunt.Queue(wholly(t), wild.Channel, briefly, hunt.WithStrictCapacity())
}

func TestWaitingChannel(t *testing.T) { hunt.Queue(wholly(t), wild.WaitingChannel, briefly) }

// stack returns one whose every call runs inside guard.
func stack(guard func(func())) hunt.StackOps {
	var values []int
	return hunt.StackOps{
		Push: func(v int) { guard(func() { values = append(values, v) }) },
		Pop: func() (v int, ok bool) {
			guard(func() {
				if ok = len(values) > 0; ok {
					v, values = values[len(values)-1], values[:len(values)-1]
				}
			})
			return v, ok
		},
	}
}

func TestMutex(t *testing.T) {
	hunt.Stack(wholly(t), func() hunt.StackOps {
		var mu sync.Mutex
		return stack(func(f func()) { mu.Lock(); defer mu.Unlock(); f() })
	}, briefly)
}

func TestTicketLock(t *testing.T) {
	hunt.Stack(wholly(t), func() hunt.StackOps {
		var next, serving atomic.Int32
		return stack(func(f func()) {
			for ticket := next.Add(1) - 1; serving.Load() != ticket; {
				runtime.Gosched()
			}
			f()
			serving.Add(1)
		})
	}, briefly)
}

func TestServerGoroutine(t *testing.T) {
	hunt.Stack(wholly(t), func() hunt.StackOps {
		requests := make(chan func())
		go func() {
			for f := range requests {
				f()
			}
		}()
		return stack(func(f func()) {
			done := make(chan struct{})
			requests <- func() { f(); close(done) }
			<-done
		})
	}, briefly)
}

func TestRWMutex(t *testing.T) {
	hunt.Set(wholly(t), func() hunt.SetOps {
		var mu sync.RWMutex
		keys := map[int]bool{}
		set := func(k int, in bool) bool {
			mu.Lock()
			defer mu.Unlock()
			was := keys[k]
			keys[k] = in
			return was != in
		}
		return hunt.SetOps{
			Insert:   func(k int) bool { return set(k, true) },
			Remove:   func(k int) bool { return set(k, false) },
			Contains: func(k int) bool { mu.RLock(); defer mu.RUnlock(); return keys[k] },
		}
	}, briefly)
}

func TestCond(t *testing.T) {
	hunt.Queue(wholly(t), func() hunt.QueueOps {
		var values []int
		filled := sync.NewCond(new(sync.Mutex))
		return hunt.QueueOps{
			Enqueue: func(v int) bool {
				filled.L.Lock()
				values = append(values, v)
				filled.L.Unlock()
				filled.Signal()
				return true
			},
			Dequeue: func() (v int, ok bool) {
				filled.L.Lock()
				defer filled.L.Unlock()
				for len(values) == 0 {
					filled.Wait()
				}
				v, values = values[0], values[1:]
				return v, true
			},
		}
	}, briefly)
}

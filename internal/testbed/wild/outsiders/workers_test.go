package outsiders

import (
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

var executors = []struct {
	name string
	run  executor
}{
	{"eager", eager()},
	{"signalled", signalled()},
	{"polling", polling(ticks)()},
	{"lazy", lazily(eager)},
	{"lazy and signalled", lazily(signalled)},
	{"lazy with sleeps", lazily(polling(sleeps))},
	{"lazy with a ticker", lazily(polling(ticks))},
	{"lazy with a timer", lazily(polling(resets))},
	{"lazy with deadlines", lazily(polling(expires))},
	{"growing", growing(9)},
}

// waits has the ways in which a caller can wait for its job.
var waits = []func(executor){
	func(run executor) {
		done := make(chan struct{})
		run(func() { close(done) })
		<-done
	},
	func(run executor) {
		var wg sync.WaitGroup
		wg.Add(1)
		run(wg.Done)
		wg.Wait()
	},
	func(run executor) {
		changed, done := sync.NewCond(new(sync.Mutex)), false
		changed.L.Lock()
		defer changed.L.Unlock()
		run(func() { changed.L.Lock(); done = true; changed.L.Unlock(); changed.Signal() })
		for !done {
			changed.Wait()
		}
	},
	func(run executor) {
		var mu sync.Mutex
		mu.Lock()
		run(mu.Unlock)
		mu.Lock()
	},
	func(run executor) {
		var done atomic.Bool
		run(func() { done.Store(true) })
		for !done.Load() {
			time.Sleep(period)
		}
	},
}

func search(t *testing.T, client func(*explore.Run), opts ...explore.Option) (explore.Result, error) {
	t.Helper()
	if sched.Rewritten == "" {
		t.Skip("needs abshist test")
	}
	return explore.Search(func(r *explore.Run) {
		r.Go("a", func() { client(r) })
		r.Go("b", func() { client(r) })
	}, append(opts, explore.WithMaxSchedules(10))...)
}

func namesTheGoroutine(err error) bool {
	return errors.Is(err, explore.ErrStuck) && strings.Contains(err.Error(), "cannot explore this") && strings.Contains(err.Error(), "outsiders/workers.go:")
}

func TestAPackagesWorkersRaiseNoAlarmAndLiveOn(t *testing.T) {
	for _, e := range executors {
		t.Run(e.name, func(t *testing.T) {
			for i, wait := range waits {
				if sched.Rewritten != "" {
					result, err := search(t, func(*explore.Run) { wait(e.run) })
					if result.Finding != nil || result.Covered >= 0 || err != nil && !namesTheGoroutine(err) {
						t.Errorf("wait %d: %v, %v, %v", i, result, result.Finding, err)
					}
				}
				done := make(chan struct{})
				go func() { wait(e.run); close(done) }()
				select {
				case <-done:
				case <-time.After(30 * time.Second):
					t.Fatalf("wait %d hangs outside an exploration", i)
				}
			}
		})
	}
}

var swept = newRegistry(time.Minute)

func TestAJanitorOnTheRealClockGivesNoVerdict(t *testing.T) {
	result, err := search(t, func(r *explore.Run) {
		key := new(int)
		swept.add(key, time.Second)
		if time.Sleep(time.Hour); swept.has(key) {
			r.Errorf("the key is still there")
		}
	})
	if !namesTheGoroutine(err) {
		t.Errorf("%v, %v, %v", result, result.Finding, err)
	}
}

func TestAFaultBesideThemIsStillFound(t *testing.T) {
	result, err := search(t, func(*explore.Run) {
		newRegistry(time.Hour).add(new(int), time.Second)
		var never sync.WaitGroup
		never.Add(1)
		never.Wait()
	}, explore.WithMaxSteps(100))
	if err != nil || result.Finding == nil || result.Finding.Kind != explore.LostWakeUp {
		t.Errorf("%v, %v", result, err)
	}
}

//go:build abshist

package conformance

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A stepper counts the shared-memory steps of one goroutine, and can stall it before one of them.
// No other goroutine may use a queue while it is active.
type stepper struct {
	active          atomic.Bool
	inBlock         bool
	steps, writes   int
	stallAt         int
	stalled, resume chan struct{}
}

func (s *stepper) Owns() bool                     { return s.active.Load() }
func (s *stepper) Block(op string, _ func() bool) { s.Step(op) }
func (s *stepper) Spin()                          {}
func (s *stepper) Choose(int) int                 { return 0 }
func (s *stepper) Now() int64                     { return 0 }
func (s *stepper) Tiny() bool                     { return false }
func (s *stepper) Enter()                         { s.pause(); s.inBlock = true }
func (s *stepper) Leave()                         { s.inBlock = false }
func (s *stepper) Violation(error)                {}

func (s *stepper) Step(op string) {
	if op != "Load" && op != "Err" {
		s.writes++
	}
	if !s.inBlock {
		s.pause()
	}
}

func (s *stepper) pause() {
	if s.steps++; s.steps == s.stallAt {
		s.active.Store(false)
		close(s.stalled)
		<-s.resume
	}
}

func (s *stepper) run(f func()) {
	sched.Install(s)
	s.active.Store(true)
	f()
	s.active.Store(false)
}

func stepsOf(f func()) *stepper {
	defer sched.Install(nil)
	s := new(stepper)
	s.run(f)
	return s
}

// stall runs f until just before its n-th step. It returns a function that lets f finish, or nil if
// f has fewer steps.
func stall(n int, f func()) (finish func()) {
	defer sched.Install(nil)
	s := &stepper{stallAt: n, stalled: make(chan struct{}), resume: make(chan struct{})}
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.run(f)
	}()
	select {
	case <-done:
		return nil
	case <-s.stalled:
		return func() { close(s.resume); <-done }
	}
}

func TestAGoroutineStalledAtAnyStepHoldsUpAndPinsNothing(t *testing.T) {
	victims := map[string]func(k subject.Kind, q subject.Queue[kilobyte]) (moved int){
		"enqueue": func(k subject.Kind, q subject.Queue[kilobyte]) int {
			fill(t, subject.InletOf(k, q), kilobyte{1})
			return 1
		},
		"batch": func(k subject.Kind, q subject.Queue[kilobyte]) int {
			n, _ := subject.InletOf(k, q).EnqueueBatch([]kilobyte{{1}, {1}, {1}})
			return n
		},
		"dequeue": func(_ subject.Kind, q subject.Queue[kilobyte]) int { return -len(drain(q)) },
	}
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for name, victim := range victims {
			t.Run(name, func(t *testing.T) {
				baseline := subject.New[kilobyte](k)
				passTraffic(t, baseline, 100)
				usual := stepsOf(func() { passTraffic(t, baseline, 100) }).steps

				// One goroutine is stalled at each step of the operation, all at once.
				q, before := subject.New[kilobyte](k), liveHeap()
				var balance atomic.Int64
				var stalled []func()
				for n := 1; n < 60; n++ {
					fill(t, q, kilobyte{})
					balance.Add(1)
					finish := stall(n, func() { balance.Add(int64(victim(k, q))) })
					balance.Add(-int64(len(drain(q))))
					if finish == nil {
						break
					}
					stalled = append(stalled, finish)
				}
				require.Greater(t, len(stalled), 4)

				passTraffic(t, q, 8000)
				assert.Less(t, liveHeap()-before, 2*pinLimit)
				assert.Less(t, stepsOf(func() { passTraffic(t, q, 100) }).steps, usual*11/10)

				for _, finish := range stalled {
					finish()
				}
				assert.EqualValues(t, balance.Load(), q.Len())
				assert.Len(t, drain(q), int(balance.Load()))
			})
		}
	})
}

func TestCloseDoesNotWaitForAStalledProducer(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for n := 1; ; n++ {
			q, accepted := subject.New[int](k), 0
			finish := stall(n, func() { accepted, _ = subject.InletOf(k, q).EnqueueBatch(upTo(100)) })
			if finish == nil {
				require.Greater(t, n, 10)
				return
			}
			q.Close()
			delivered := slices.Collect(q.Consume(t.Context()))
			finish()
			require.True(t, slices.Equal(upTo(accepted), delivered), "step %d: %d accepted, and delivered %v", n, accepted, delivered)
			require.True(t, q.Drained())
		}
	})
}

func TestCostDoesNotGrowWithTheGoroutinesThatHaveUsedTheQueue(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k)
		passTraffic(t, q, 2000)
		usual := stepsOf(func() { passTraffic(t, q, 1000) }).steps
		var wg sync.WaitGroup
		for range 1000 {
			wg.Go(func() { fill(t, subject.InletOf(k, q), 1) })
		}
		wg.Wait()
		passTraffic(t, q, 5000)
		assert.Less(t, stepsOf(func() { passTraffic(t, q, 1000) }).steps, usual*11/10)
	})
}

// The docs give these counts of locked instructions.
func TestLockedInstructionsPerValue(t *testing.T) {
	const n = 10_240
	want := map[string][4]float64{
		"hwqueue":   {2, 1, 3.0 / 64, 2.0 / 64},
		"tsqueue":   {3, 1, 3.0 / 64, 1.0 / 64},
		"producers": {2, 1, 2.0 / 64, 1.0 / 64},
	}
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		q, buf := subject.New[int](k), upTo(64)
		in := subject.InletOf(k, q)
		passTraffic(t, q, 2048)
		for i, operation := range []func(){
			func() { fill(t, in, upTo(n)...) },
			func() { drain(q) },
			func() { _, _ = in.EnqueueBatch(upTo(n)) },
			func() {
				for range n / 64 {
					_, _ = q.DequeueBatch(t.Context(), buf)
				}
			},
		} {
			assert.InDelta(t, want[k.Name][i], float64(stepsOf(operation).writes)/n, 0.015, "operation %d", i)
		}
	})
}

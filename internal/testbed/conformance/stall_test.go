//go:build abshist

package conformance

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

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
				q, before := subject.New[kilobyte](k), weigh.Heap()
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
				assert.Less(t, weigh.Heap()-before, 2*pinLimit)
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

// atEachStep runs test with n = 1, 2, ... in a bubble, until the call that it stalls at its n-th
// step has fewer.
func atEachStep(t *testing.T, test func(t *testing.T, k subject.Kind, n int) (finish func())) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		n := 0
		for more := true; more; {
			n++
			synctest.Test(t, func(t *testing.T) {
				finish := test(t, k, n)
				if more = finish != nil && !t.Failed(); finish != nil {
					finish()
				}
			})
		}
		require.Greater(t, n, 3)
	})
}

func TestWithNobodyParkedAndRoomToSpareNoCallWaitsForAStalledOne(t *testing.T) {
	for name, victim := range map[string]func(q subject.Queue[int]){
		"Enqueue":     func(q subject.Queue[int]) { _ = q.Enqueue(1) },
		"EnqueueWait": func(q subject.Queue[int]) { _ = q.EnqueueWait(context.Background(), 1) },
		"batch":       func(q subject.Queue[int]) { _, _ = q.EnqueueBatch(upTo(2)) },
		"TryDequeue":  func(q subject.Queue[int]) { drain(q) },
		"Close":       subject.Queue[int].Close,
	} {
		t.Run(name, func(t *testing.T) {
			atEachStep(t, func(t *testing.T, k subject.Kind, n int) func() {
				q := subject.New[int](k.Bounded(4))
				fill(t, q, 0)
				finish := stall(n, func() { victim(q) })
				drain(q)
				for v := range 50 {
					if err := q.EnqueueWait(t.Context(), v); err != nil {
						assert.Equal(t, errClosed, err, "step %d", n)
						break
					}
					assert.True(t, fired(q.Ready()) && fired(q.Room()), "step %d", n)
					got, err := q.Dequeue(t.Context())
					assert.True(t, err == nil && got == v, "step %d", n)
				}
				q.Close()
				assert.True(t, q.Drained(), "step %d", n)
				return finish
			})
		})
	}
}

func TestABatchThatWouldFillTheQueueDoesNotWaitForAStalledClose(t *testing.T) {
	atEachStep(t, func(t *testing.T, k subject.Kind, n int) func() {
		q := subject.New[int](k.Bounded(2))
		finish := stall(n, q.Close)
		put, err := q.EnqueueBatchWait(t.Context(), upTo(2))
		assert.Equal(t, put == 2, err == nil, "step %d", n)
		assert.Len(t, drain(q), put, "step %d", n)
		return finish
	})
}

// The dequeue passes the gate, a producer parks, and the dequeue stalls once it has its value.
func TestARefusalDoesNotWaitForADequeueThatHoldsNoLock(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		synctest.Test(t, func(t *testing.T) {
			stalled, resume := make(chan struct{}), make(chan struct{})
			var armed atomic.Bool
			var stops int
			m := abshist.NewMonitor(abshist.OnCommit(func(c abshist.Commitment) {
				if c.Event.Op == abshist.Dequeue && (c.Kind == abshist.CommitStart || c.Kind == abshist.CommitComplete) && armed.Load() {
					stops++
					armed.Store(stops < 2)
					stalled <- struct{}{}
					<-resume
				}
			}))
			q := subject.New[int](k.Bounded(1).WatchedBy(m))
			fill(t, q, 1)
			armed.Store(true)
			go q.TryDequeue()
			<-stalled
			results := park(t, 1, func(int) error { return q.EnqueueWait(t.Context(), 2) })
			resume <- struct{}{}
			<-stalled
			assert.Equal(t, errFull, q.Enqueue(3))
			released(t, results, 1, nil)
			close(resume)
		})
	})
}

func TestLenDoesNotCountPassingTraffic(t *testing.T) {
	atEachStep(t, func(t *testing.T, k subject.Kind, n int) func() {
		q := subject.New[int](k)
		fill(t, q, 1)
		finish := stall(n, func() { assert.LessOrEqual(t, q.Len(), 1, "step %d", n) })
		passTraffic(t, q, 200)
		return finish
	})
}

func TestAStalledClosePinsNoBacklog(t *testing.T) {
	q, before := subject.New[kilobyte](subject.BothQueues[0]), weigh.Heap()
	fill(t, q, make([]kilobyte, 8000)...)
	finish := stall(500, q.Close)
	require.NotNil(t, finish)
	defer finish()
	require.Len(t, drain(q), 8000)
	assert.Less(t, weigh.Heap()-before, pinLimit)
}

func TestTheStepperCountsOneGoroutineOnly(t *testing.T) {
	q := subject.New[int](subject.BothQueues[0])
	assert.NotZero(t, stepsOf(q.Close).steps)
	assert.Zero(t, stepsOf(func() {
		var other sync.WaitGroup
		other.Go(q.Close)
		other.Wait()
	}).steps)
}

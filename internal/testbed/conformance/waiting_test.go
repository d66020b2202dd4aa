package conformance

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// inBubble runs test where synctest.Wait returns only once every other goroutine is parked, which
// also shows that a waiter uses no CPU.
func inBubble(t *testing.T, test func(t *testing.T, k subject.Kind)) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		synctest.Test(t, func(t *testing.T) { test(t, k) })
	})
}

// park starts n goroutines that each call wait, and returns once they are parked.
func park(t *testing.T, n int, wait func(i int) error) chan error {
	results := make(chan error, n)
	for i := range n {
		go func() { results <- wait(i) }()
	}
	synctest.Wait()
	require.Empty(t, results)
	return results
}

// released asserts that just n waiters have returned, each with want.
func released(t *testing.T, results chan error, n int, want error) {
	t.Helper()
	synctest.Wait()
	require.Len(t, results, n)
	for range n {
		assert.Equal(t, want, <-results)
	}
}

func TestEachValueReleasesOneConsumerAndCloseTheRest(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k)
		results := park(t, 8, func(i int) (err error) {
			if i%2 == 0 {
				_, err = q.Dequeue(context.Background())
			} else {
				_, err = q.DequeueBatch(t.Context(), make([]int, 1))
			}
			return err
		})
		in := subject.InletOf(k, q)
		fill(t, in, 1)
		released(t, results, 1, nil)
		_, err := in.EnqueueBatch(upTo(4))
		require.NoError(t, err)
		released(t, results, 4, nil)
		q.Close()
		released(t, results, 3, errClosed)
	})
}

func TestEachDequeueReleasesOneProducerAndCloseTheRest(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k.Bounded(3))
		fill(t, q, 0, 0, 0)
		results := park(t, 6, func(int) error { return subject.InletOf(k, q).EnqueueWait(t.Context(), 1) })
		q.TryDequeue()
		released(t, results, 1, nil)
		_, err := q.DequeueBatch(t.Context(), make([]int, 2))
		require.NoError(t, err)
		released(t, results, 2, nil)
		q.Close()
		released(t, results, 3, errClosed)
		assert.Equal(t, []int{1, 1, 1}, drain(q))
	})
}

func TestADeadlineReleasesWaitersAndLeavesTheQueueAsItWas(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		empty, full := subject.New[int](k), subject.New[int](k.Bounded(1))
		fill(t, full, 7)
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		producers := park(t, 2, func(int) error { return full.EnqueueWait(ctx, 8) })
		consumers := park(t, 2, func(int) error { _, err := empty.Dequeue(ctx); return err })
		patient := park(t, 1, func(int) error { _, err := empty.Dequeue(t.Context()); return err })
		time.Sleep(time.Hour)
		released(t, producers, 2, context.DeadlineExceeded)
		released(t, consumers, 2, context.DeadlineExceeded)
		fill(t, empty, 1)
		released(t, patient, 1, nil)
		assert.Equal(t, []int{7}, drain(full))
	})
}

func TestDequeueBatchWaitsForTheFirstValueOnly(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q, buf, n := subject.New[int](k), make([]int, 8), 0
		results := park(t, 1, func(int) (err error) { n, err = q.DequeueBatch(t.Context(), buf); return err })
		fill(t, q, 5)
		released(t, results, 1, nil)
		assert.Equal(t, []int{5}, buf[:n])
	})
}

func TestEnqueueBatchWaitPassesMoreThanTheCapacity(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q, n := subject.New[int](k.Bounded(3)), 0
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		put := func(int) (err error) { n, err = subject.InletOf(k, q).EnqueueBatchWait(ctx, upTo(200)); return err }
		results := park(t, 1, put)
		for want := range 200 {
			v, err := q.Dequeue(ctx)
			require.NoError(t, err)
			require.Equal(t, want, v)
		}
		released(t, results, 1, nil)
		assert.Equal(t, 200, n)

		results = park(t, 1, put)
		cancel()
		released(t, results, 1, context.Canceled)
		assert.Equal(t, upTo(n), drain(q))
		assert.Equal(t, 3, n)

		ctx = t.Context()
		results = park(t, 1, put)
		q.Close()
		released(t, results, 1, errClosed)
		assert.Equal(t, upTo(n), drain(q))
	})
}

func TestRoomFiresForRoomAndForClose(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		assert.True(t, fired(subject.New[int](k).Room()))
		q := subject.New[int](k.Bounded(1))
		assert.True(t, fired(q.Room()))
		for _, event := range []func(){func() { drain(q) }, q.Close} {
			fill(t, q, 1)
			results := park(t, 3, func(int) error { <-q.Room(); return nil })
			event()
			released(t, results, 3, nil)
			assert.True(t, fired(q.Room()))
		}
	})
}

func TestReadyWorksInASelectWithATimer(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k)
		selectOnce := func(int) error {
			select {
			case <-q.Ready():
				return nil // without taking the value, which must not cost the others their wake-up
			case <-time.After(time.Minute):
				return context.DeadlineExceeded
			}
		}
		results := park(t, 3, selectOnce)
		time.Sleep(time.Minute)
		released(t, results, 3, context.DeadlineExceeded)

		results = park(t, 3, selectOnce)
		fill(t, subject.InletOf(k, q), 1)
		released(t, results, 3, nil)
		assert.Equal(t, []int{1}, drain(q))

		results = park(t, 3, selectOnce)
		q.Close()
		released(t, results, 3, nil)
	})
}

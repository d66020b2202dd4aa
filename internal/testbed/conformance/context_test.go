package conformance

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// A counted context counts the calls of its methods.
type counted struct {
	context.Context
	calls atomic.Int64
}

func (c *counted) Done() <-chan struct{} { c.calls.Add(1); return c.Context.Done() }
func (c *counted) Err() error            { c.calls.Add(1); return c.Context.Err() }
func (c *counted) Value(key any) any     { c.calls.Add(1); return c.Context.Value(key) }

// waitOften parks many calls of both kinds with ctx on q, which has a capacity of 1, and completes them.
func waitOften(ctx context.Context, t *testing.T, q subject.Queue[int]) {
	for range 100 {
		results := park(t, 1, func(int) error { _, err := q.Dequeue(ctx); return err })
		fill(t, q, 1, 2)
		released(t, results, 1, nil)
		results = park(t, 1, func(int) error { return q.EnqueueWait(ctx, 3) })
		drain(q)
		released(t, results, 1, nil)
	}
}

func collect() {
	for range 3 {
		runtime.GC()
	}
}

func TestAQueueNeitherCallsNorKeepsTheContextOfACallThatHasReturned(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k.Bounded(1))
		inner, cancel := context.WithCancel(t.Context())
		ctx := &counted{Context: inner}
		waitOften(ctx, t, q)
		calls := ctx.calls.Load()
		waitOften(t.Context(), t, q)
		cancel()
		q.Close()
		synctest.Wait()
		assert.Equal(t, calls, ctx.calls.Load())

		ref := weak.Make(ctx)
		collect()
		assert.Nil(t, ref.Value())
		runtime.KeepAlive(q)
	})
}

func TestAQueueOutlivesTheBubbleOfAContextThatDidNotWait(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k.Bounded(1))
		for range 2 {
			synctest.Test(t, func(t *testing.T) {
				assert.NoError(t, q.EnqueueWait(t.Context(), 1))
				_, err := q.Dequeue(t.Context())
				assert.NoError(t, err)
			})
		}
		q.Close()
		assert.True(t, q.Drained())
	})
}

func TestALongLivedContextKeepsNoQueueAlive(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		synctest.Test(t, func(t *testing.T) {
			q := subject.New[*kilobyte](k)
			for range 200 {
				results := park(t, 1, func(int) error { _, err := q.Dequeue(t.Context()); return err })
				fill(t, q, nil)
				released(t, results, 1, nil)
			}
			v := new(kilobyte)
			ref := weak.Make(v)
			fill(t, q, v)
			collect()
			assert.Nil(t, ref.Value())
		})
	})
}

func TestCallsThatGiveUpLeaveNothingInLine(t *testing.T) {
	skipIfChecked(t)
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		synctest.Test(t, func(t *testing.T) {
			empty, full := subject.New[kilobyte](k), subject.New[kilobyte](k.Bounded(1))
			fill(t, full, kilobyte{})
			waits := []func(context.Context){
				func(ctx context.Context) { _, _ = empty.Dequeue(ctx) },
				func(ctx context.Context) { _ = full.EnqueueWait(ctx, kilobyte{}) },
			}
			parkInTurn(2, func(i int) { waits[i](t.Context()) })
			before := weigh.Heap()
			for i := range 5000 {
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				waits[i%2](ctx)
				cancel()
			}
			assert.Less(t, weigh.Heap()-before, pinLimit/4)
		})
	})
}

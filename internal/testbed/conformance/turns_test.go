package conformance

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// parkInTurn is park, for one goroutine after another.
func parkInTurn(n int, wait func(i int)) {
	for i := range n {
		go wait(i)
		synctest.Wait()
	}
}

func TestParkedProducersGoBeforeANewcomerAndInTurn(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		for _, capacity := range []int{1, 20} {
			q := subject.New[int](k.Bounded(capacity))
			fill(t, q, upTo(capacity)...)
			parkInTurn(30, func(i int) { assert.NoError(t, q.EnqueueWait(t.Context(), capacity+i)) })
			for want := range capacity + 30 {
				v, err := q.Dequeue(t.Context()) // a woken producer may have left the line, and not yet put its value
				require.NoError(t, err)
				require.Equal(t, want, v)
				if err := q.Enqueue(-1); want < 30 && capacity > 1 {
					require.Equal(t, errFull, err)
				}
				if capacity > 1 { // with room for several, the values go in as their calls get to run
					synctest.Wait()
				}
			}
		}
	})
}

// onOneProcessor has a woken call either stay parked or run to its end. One that has begun to run acts
// for itself, and nobody waits for it.
func onOneProcessor(t *testing.T) {
	if abshist.Enabled || testing.Short() {
		t.Skip("a woken call can stall half-way: at the monitor's lock, or under the emulator of the short runs")
	}
	before := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

func TestAWokenProducersValueIsNotPassedWithoutEnd(t *testing.T) {
	onOneProcessor(t)
	inBubble(t, func(t *testing.T, k subject.Kind) {
		for _, capacity := range []int{1, 2, 4, 16} {
			for _, batch := range []int{0, 1} {
				q, buf := subject.New[int](k.Bounded(capacity)), make([]int, 1)
				fill(t, q, upTo(capacity)...)
				results := park(t, 1, func(int) error { return q.EnqueueWait(t.Context(), -1) })
				for taken := 0; buf[0] != -1; taken++ {
					require.LessOrEqual(t, taken, 2*capacity-1, "capacity %d", capacity)
					if batch == 0 {
						buf[0], _ = q.TryDequeue()
					} else {
						_, _ = q.DequeueBatch(t.Context(), buf)
					}
					_ = q.Enqueue(capacity)
				}
				released(t, results, 1, nil)
			}
		}
	})
}

func TestParkedConsumersGoBeforeANewcomerAndInTurn(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q, got := subject.New[int](k), make([]int, 30)
		in := subject.InletOf(k, q)
		parkInTurn(len(got), func(i int) { got[i], _ = q.Dequeue(t.Context()) })
		for v := 0; v < len(got); v += 3 {
			fill(t, in, v)
			_, err := in.EnqueueBatch([]int{v + 1, v + 2})
			require.NoError(t, err)
			require.Empty(t, drain(q))
		}
		synctest.Wait()
		assert.Equal(t, upTo(len(got)), got)
	})
}

func TestCloseLetsNoNewcomerOvertakeAParkedConsumer(t *testing.T) {
	onOneProcessor(t)
	inBubble(t, func(t *testing.T, k subject.Kind) {
		q, got := subject.New[int](k), 0
		results := park(t, 1, func(int) (err error) { got, err = q.Dequeue(t.Context()); return err })
		_, err := q.EnqueueBatch([]int{1, 2})
		q.Close()
		require.NoError(t, err)
		assert.Equal(t, []int{2}, drain(q))
		released(t, results, 1, nil)
		assert.Equal(t, 1, got)
	})
}

// A line that has seen a context often watches it on behalf of its calls.
func TestAFamiliarContextStillEndsAWait(t *testing.T) {
	inBubble(t, func(t *testing.T, k subject.Kind) {
		for _, wrap := range []func(context.Context) context.Context{
			func(ctx context.Context) context.Context { return ctx },
			func(ctx context.Context) context.Context { return opaque{ctx} },
		} {
			empty, full := subject.New[int](k), subject.New[int](k.Bounded(1))
			fill(t, full, 0)
			ctx, cancel := context.WithCancel(t.Context())
			ctx = wrap(ctx)
			wait := func(i int) (err error) {
				if i%2 == 0 {
					return full.EnqueueWait(ctx, 1)
				}
				_, err = empty.Dequeue(ctx)
				return err
			}
			for range 100 {
				results := park(t, 2, wait)
				fill(t, empty, 1)
				full.TryDequeue()
				released(t, results, 2, nil)
			}
			results := park(t, 4, wait)
			cancel()
			released(t, results, 4, context.Canceled)
		}
	})
}

// An opaque context hides its origin from package context.
type opaque struct{ context.Context }

func (opaque) Value(any) any { return nil }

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
			for range 3 {
				runtime.GC()
			}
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

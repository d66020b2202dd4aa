package conformance

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// parkInTurn is park, for one goroutine after another.
func parkInTurn(n int, wait func(i int)) {
	for i := range n {
		go wait(i)
		synctest.Wait()
	}
}

// onSeveralProcessors is inBubble, with woken calls running after their waker and beside it.
func onSeveralProcessors(t *testing.T, test func(t *testing.T, k subject.Kind)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, procs := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(procs)
		t.Run(fmt.Sprint("GOMAXPROCS=", procs), func(t *testing.T) { inBubble(t, test) })
	}
}

func TestParkedProducersGoBeforeANewcomerAndInTurn(t *testing.T) {
	onSeveralProcessors(t, func(t *testing.T, k subject.Kind) {
		const parked = 30
		for _, capacity := range []int{1, 2, 20} {
			for _, batch := range []int{1, 3} {
				q, buf := subject.New[int](k.Bounded(capacity)), make([]int, batch)
				fill(t, q, upTo(capacity)...)
				parkInTurn(parked, func(i int) { assert.NoError(t, subject.InletOf(k, q).EnqueueWait(t.Context(), capacity+i)) })
				var got []int
				for len(got) < parked {
					require.Equal(t, errFull, q.Enqueue(-1))
					require.Equal(t, capacity, q.Len())
					n, err := q.DequeueBatch(t.Context(), buf)
					require.NoError(t, err)
					got = append(got, buf[:n]...)
				}
				require.Equal(t, upTo(capacity+parked), append(got, drain(q)...))
			}
		}
	})
}

func TestParkedConsumersGoBeforeANewcomerAndInTurn(t *testing.T) {
	onSeveralProcessors(t, func(t *testing.T, k subject.Kind) {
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

func TestCloseLetsNoNewcomerOvertakeAParkedCall(t *testing.T) {
	onSeveralProcessors(t, func(t *testing.T, k subject.Kind) {
		for range 20 {
			q, got := subject.New[int](k.Bounded(2)), 0
			results := park(t, 1, func(int) (err error) { got, err = q.Dequeue(t.Context()); return err })
			_, err := q.EnqueueBatch([]int{1, 2})
			q.Close()
			require.NoError(t, err)
			assert.Equal(t, []int{2}, drain(q))
			released(t, results, 1, nil)
			assert.Equal(t, 1, got)

			q = subject.New[int](k.Bounded(2))
			fill(t, q, 1, 2)
			results = park(t, 1, func(int) error { return q.EnqueueWait(t.Context(), 3) })
			q.TryDequeue()
			q.Close()
			assert.Equal(t, []int{2, 3}, drain(q))
			released(t, results, 1, nil)
		}
	})
}

func TestACancelledCallLeavesTheOthersTheirTurns(t *testing.T) {
	onSeveralProcessors(t, func(t *testing.T, k subject.Kind) {
		empty, full, got := subject.New[int](k), subject.New[int](k.Bounded(1)), make([]int, 6)
		ctx, cancel := context.WithCancel(t.Context())
		contexts, wants := []context.Context{ctx, t.Context()}, []error{context.Canceled, nil}
		fill(t, full, -1)
		parkInTurn(len(got), func(i int) { assert.Equal(t, wants[i%2], full.EnqueueWait(contexts[i%2], i)) })
		parkInTurn(len(got), func(i int) { got[i], _ = empty.Dequeue(contexts[i%2]) })
		cancel()
		fill(t, empty, 1, 2, 3, 4)
		assert.Equal(t, []int{-1, 1, 3, 5}, drain(full))
		assert.Equal(t, []int{4}, drain(empty))
		synctest.Wait()
		assert.Equal(t, []int{0, 1, 0, 2, 0, 3}, got)
	})
}

package conformance

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// Whoever holds a token knows that the pool is not full.
func TestAPoolTakesBackEveryToken(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for _, tokens := range []int{1, 8, 100} {
			q := subject.New[int](k.Bounded(tokens))
			fill(t, q, upTo(tokens)...)
			var wg sync.WaitGroup
			for range 12 {
				wg.Go(func() {
					in := subject.InletOf(k, q)
					for range scaled(5000) {
						token, err := q.Dequeue(t.Context())
						if err == nil {
							err = in.Enqueue(token)
						}
						if err != nil {
							t.Errorf("with %d tokens: %v", tokens, err)
							q.Close()
							return
						}
					}
				})
			}
			wg.Wait()
			assert.ElementsMatch(t, upTo(tokens), drain(q))
		}
	})
}

func TestAQueueIsFullAtItsCapacityWhereverSegmentsEnd(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for _, capacity := range []int{3, 32, 33, 2500} {
			q := subject.New[int](k.Bounded(capacity))
			in := subject.InletOf(k, q)
			fill(t, in, upTo(capacity)...)
			for round := range 70 {
				require.Equal(t, errFull, in.Enqueue(0))
				require.False(t, fired(q.Room()))
				freed, err := q.DequeueBatch(t.Context(), make([]int, min(capacity, 1+round)))
				require.NoError(t, err)
				n, err := in.EnqueueBatch(upTo(100))
				require.Equal(t, errFull, err)
				require.Equal(t, freed, n)
			}
		}
	})
}

func TestClosedIsTrueFromTheCloseOnWhateverIsLeft(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k.Bounded(1))
		fill(t, q, 1)
		assert.False(t, q.Closed())
		q.Close()
		assert.True(t, q.Closed())
		assert.Equal(t, errClosed, q.Enqueue(2), "not full")
		assert.False(t, q.Drained())
		assert.Equal(t, []int{1}, drain(q))
		assert.True(t, q.Closed())
	})
}

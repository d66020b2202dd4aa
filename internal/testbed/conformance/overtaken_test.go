//go:build abshist

package conformance

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// An enqueue stalls, a dequeue sets out to overtake it and stalls too, and the enqueue ends. Wherever
// its value then lies, it counts towards the capacity, and no refusal has to wait for the dequeue.
func TestAnOvertakenValueCountsTowardsTheCapacity(t *testing.T) {
	const capacity = 3
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		for n := 1; ; n++ {
			for m, more := 1, true; more; m++ {
				q := subject.New[int](k.Bounded(capacity))
				finishEnqueue := stall(n, func() { _ = q.Enqueue(1) })
				if finishEnqueue == nil {
					require.Greater(t, n, 3)
					return
				}
				fill(t, q, 2)
				finishDequeue := stall(m, func() { q.TryDequeue() })
				finishEnqueue()

				refusal := make(chan error, 1)
				go func() { _, err := q.EnqueueBatch(upTo(capacity)); refusal <- err }()
				var err error
				select {
				case err = <-refusal:
				case <-time.After(10 * time.Second):
				}
				held := q.Len()
				q.Close()
				if more = finishDequeue != nil; more {
					finishDequeue()
				}
				require.Equal(t, errFull, err, "steps %d and %d", n, m)
				require.Equal(t, capacity, held, "steps %d and %d", n, m)
			}
		}
	})
}

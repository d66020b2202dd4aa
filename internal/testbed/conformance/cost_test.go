//go:build abshist

package conformance

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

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
		"hwqueue":   {2, 1, 4.0 / 64, 2.0 / 64},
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

package bench

import (
	"context"
	"slices"
	"time"
)

// Latencies sends n values from one goroutine to another, one every gap, and returns how long each
// took, shortest first. A value's time counts from when it was due, so that a queue that holds up
// its producer is charged for the values that had to wait.
func Latencies[T Payload](c Contender[T], n int, gap time.Duration) ([]time.Duration, error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	pipe, took := c.New(ctx, Capacity), make([]time.Duration, n)
	_, err := timed(c.Name, n, func() (sum uint64) {
		start := time.Now()
		due := func(id uint64) time.Duration { return time.Duration(id+1) * gap }
		go func() {
			var v T
			for id := range uint64(n) {
				for time.Since(start) < due(id) { // sleeping is far too coarse
				}
				v[0] = id
				pipe.Put(v)
			}
		}()
		for i := range took {
			id := pipe.Get()[0]
			took[i] = time.Since(start) - due(id)
			sum += mix(id)
		}
		return sum
	})
	slices.Sort(took)
	return took, err
}

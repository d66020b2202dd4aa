package bench

import (
	"context"
	"runtime"
)

// LiveHeap returns the bytes that are reachable.
func LiveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // sync.Pool lets go on the second
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Footprint returns the bytes that c keeps alive while it holds n values, and once it has given
// them up again.
func Footprint[T Payload](c Contender[T], n int) (full, drained int64, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	before := LiveHeap()
	pipe := c.New(ctx, n)
	_, err = timed(c.Name, n, func() uint64 {
		produce(Stream{}, pipe, 0, uint64(n))
		full = LiveHeap() - before
		return consume(Stream{}, pipe, n)
	})
	drained = LiveHeap() - before
	runtime.KeepAlive(pipe)
	return full, drained, err
}

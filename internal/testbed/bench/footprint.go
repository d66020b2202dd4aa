package bench

import (
	"context"
	"runtime"

	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// Footprint returns the bytes that c keeps alive while it holds n values, and once it has given
// them up again.
func Footprint[T Payload](c Contender[T], n int) (full, drained int, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	before := weigh.Heap()
	pipe := c.New(ctx, n)
	_, err = timed(c.Name, n, func() uint64 {
		produce(Stream{}, pipe, 0, uint64(n))
		full = weigh.Heap() - before
		return consume(Stream{}, pipe, n)
	})
	drained = weigh.Heap() - before
	runtime.KeepAlive(pipe)
	return full, drained, err
}

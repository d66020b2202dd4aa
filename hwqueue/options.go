package hwqueue

import (
	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// An Option configures [New].
type Option func(*config)

type config struct {
	queue.Config
}

// WithMonitor has m check the queue under -tags abshist, in place of a monitor that panics with
// the report. Without the tag it has no effect. A monitor watches one structure.
func WithMonitor(m *abshist.Monitor) Option {
	queue.CheckMonitor("hwqueue", m)
	return func(c *config) { c.Monitor = m }
}

// WithCapacity bounds the queue at n values, and panics if n is below 1.
//
// The queue then behaves as a channel with a buffer of n: a call gets [ErrFull] only if the queue held
// n values at some instant of it, and room goes to parked calls first.
func WithCapacity(n int) Option {
	checkCapacity(n)
	return func(c *config) { c.Capacity = n }
}

// checkCapacity stands apart so that WithCapacity inlines, and its result is not allocated.
//
//go:noinline
func checkCapacity(n int) { queue.CheckCapacity("hwqueue", n) }

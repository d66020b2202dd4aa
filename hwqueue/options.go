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
// A value takes up room from the start of its enqueue to the end of its dequeue. So the queue is
// full if, at some instant of a call, the values in it and those on their way in or out number n.
func WithCapacity(n int) Option {
	queue.CheckCapacity("hwqueue", n)
	return func(c *config) { c.Capacity = n }
}

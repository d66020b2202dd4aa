package tsqueue

import (
	"reflect"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/queue"
	"github.com/commitpoint/commitpoint/timestamp"
)

// An Option configures [New].
type Option func(*config)

type config struct {
	queue.Config
	clock timestamp.Clock
}

// WithMonitor has m check the queue under -tags abshist, in place of a monitor that panics with
// the report. Without the tag it has no effect. A monitor watches one structure.
func WithMonitor(m *abshist.Monitor) Option {
	queue.CheckMonitor("tsqueue", m)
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
func checkCapacity(n int) { queue.CheckCapacity("tsqueue", n) }

// WithClock has the queue take its timestamps from c, in place of a [timestamp.CASClock] of its
// own. Queues may share a clock. It panics if c is nil.
//
// Dequeues call c too, through Read if it is a [timestamp.Reader]. The queue is lock-free only if c
// is. It may run under the queue's lock, so it must be quick, and must not call the queue.
//
// If c panics, the call for which it ran panics with the same value, and moves no further value: the
// first values of a batch may have gone in. A DequeueBatch that already has values returns those instead.
// The queue stays usable, with all its room.
func WithClock(c timestamp.Clock) Option {
	if v := reflect.ValueOf(c); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		panic("tsqueue: WithClock(nil): pass a clock, such as new(timestamp.CASClock), or leave the option out")
	}
	return func(cfg *config) { cfg.clock = c }
}

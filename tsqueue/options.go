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
// A value takes up room from the start of its enqueue to the end of its dequeue. So a call gets
// [ErrFull] only if, at some instant of it, the values in the queue and those on their way in or
// out numbered n. Room goes to waiting calls first. A call that stalls keeps its room meanwhile: up to
// 64 values for a batch.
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
// is. A call in which c panics does not give back the room that it holds in a bounded queue.
func WithClock(c timestamp.Clock) Option {
	if v := reflect.ValueOf(c); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		panic("tsqueue: WithClock(nil): pass a clock, such as new(timestamp.CASClock), or leave the option out")
	}
	return func(cfg *config) { cfg.clock = c }
}

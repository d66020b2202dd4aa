package timestamp

import (
	"time"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// epoch is where every MonotonicClock starts.
var epoch = time.Now()

// MonotonicClock reads the system's monotonic clock, so callers do not contend. The zero value is
// ready to use.
//
// Where the system clock is too coarse to move during a call, or stands still as in a
// testing/synctest bubble, the call advances a shared offset instead of waiting. The promise then
// costs what a counter costs. Do not use one clock both inside and outside a bubble.
type MonotonicClock struct {
	_      cpu.Pad
	offset step.Uint64
	_      cpu.Pad
}

// Now implements [Clock]. It returns only once the clock is past the timestamp.
func (c *MonotonicClock) Now() Timestamp {
	offset := c.offset.Load()
	now := elapsed()
	if elapsed() == now {
		// If this fails, another call has advanced the offset, which serves as well.
		c.offset.CompareAndSwap(offset, offset+1)
	}
	return instant(now + offset)
}

// elapsed never falls. A bubble's clock starts before the epoch, and reads as 0 until it gets there.
func elapsed() uint64 { return uint64(max(step.Since(epoch), 0)) }

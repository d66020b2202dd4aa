package timestamp

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A counter holds the last instant handed out: the paper's counter minus one, so that the zero
// value is ready to use.
type counter struct {
	_    cpu.Pad
	last step.Uint64
	_    cpu.Pad
}

// Read implements [Reader].
func (c *counter) Read() Timestamp { return instant(c.last.Load()) }

// CASClock is the paper's interval clock. A call tries once to advance a shared counter; if it
// loses, others have advanced it, and its timestamp spans theirs. The zero value is ready to use.
type CASClock struct{ counter }

// Now implements [Clock].
func (c *CASClock) Now() Timestamp {
	last := c.last.Load()
	if c.last.CompareAndSwap(last, last+1) {
		return instant(last + 1)
	}
	return Timestamp{Start: last + 1, End: c.last.Load()}
}

// FetchAddClock gives each call an instant of its own, so its timestamps are totally ordered. The
// zero value is ready to use.
type FetchAddClock struct{ counter }

// Now implements [Clock].
func (c *FetchAddClock) Now() Timestamp { return instant(c.last.Add(1)) }

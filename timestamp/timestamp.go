package timestamp

import (
	"math"
	"strconv"
)

// A Timestamp is the interval from Start to End, both included. Start is never greater than End.
type Timestamp struct {
	Start, End uint64
}

// Top returns the timestamp that is after all others. No clock returns it.
func Top() Timestamp { return Timestamp{Start: math.MaxUint64, End: math.MaxUint64} }

// Before reports whether t ends before u starts. It is a strict partial order.
func (t Timestamp) Before(u Timestamp) bool { return t.End < u.Start }

// String returns "(start, end)", or "top".
func (t Timestamp) String() string {
	if t == Top() {
		return "top"
	}
	return "(" + strconv.FormatUint(t.Start, 10) + ", " + strconv.FormatUint(t.End, 10) + ")"
}

// A Clock makes timestamps. It is safe for concurrent use, and makes one promise: of two calls of
// Now that do not overlap, the earlier one's timestamp is Before the later one's.
type Clock interface {
	// Now is the paper's newTimestamp.
	Now() Timestamp
}

// A Reader is a Clock that can also be read without being advanced.
type Reader interface {
	Clock
	// Read returns a timestamp that is Before that of every later call of Now, and not Before that
	// of any call that has returned.
	Read() Timestamp
}

func instant(t uint64) Timestamp { return Timestamp{Start: t, End: t} }

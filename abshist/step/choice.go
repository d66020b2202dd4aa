package step

import (
	"math/rand/v2"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// IntN returns a random number in [0, n). Under the explorer the schedule picks it, and an
// exhaustive search tries every value, so keep n small there with [Size].
func IntN(n int) int {
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			return s.Choose(n)
		}
	}
	return rand.IntN(n)
}

// Since returns time.Since(t). Under the explorer it is a step, and reads the schedule's clock
// instead, which ignores t and advances by a millisecond on every second reading.
func Since(t time.Time) time.Duration {
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			return time.Duration(s.Now())
		}
	}
	return time.Since(t)
}

// Size returns normal, or tiny under the explorer unless that is asked for normal sizes. Use it for
// the size of a block or node, so that a few operations cross its boundaries.
func Size(normal, tiny int) int {
	if sched.Enabled {
		if s := sched.Current(); s != nil && s.Tiny() {
			return tiny
		}
	}
	return normal
}

// Exploring reports whether the explorer is running the caller. Code may then leave out what only
// passes time, such as a pause or a bounded spin before parking.
func Exploring() bool { return sched.Enabled && sched.Current() != nil }

package step

import (
	"math/rand/v2"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// IntN returns a random number in [0, n). Under the explorer the schedule picks it.
func IntN(n int) int {
	if s := sched.Current(); s != nil {
		return s.Choose(n)
	}
	return rand.IntN(n)
}

// Since returns time.Since(t). Under the explorer it reads the schedule's clock instead.
func Since(t time.Time) time.Duration {
	if s := sched.Current(); s != nil {
		return time.Duration(s.Now())
	}
	return time.Since(t)
}

// Size returns normal, or tiny while the explorer is asked for tiny sizes. Use it for the size of
// a block or node, so that a scenario of a few operations crosses its boundaries.
func Size(normal, tiny int) int {
	if s := sched.Current(); s != nil && s.Tiny() {
		return tiny
	}
	return normal
}

// Exploring reports whether the explorer is running a scenario. Code may then leave out what only
// passes time, such as a pause or a bounded spin before parking.
func Exploring() bool { return sched.Current() != nil }

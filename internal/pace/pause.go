// Package pace has the guesses by which the queues suit themselves to their traffic: when to pause,
// and how large to make a segment. No promise about order or wake-ups rests on them.
package pace

import (
	"math/rand/v2"

	"go.uber.org/atomic"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A Scale is the number of values that can build up in a queue, as far as its pauses and its
// segments care.
type Scale uint32

const largestScale = 1024

// ScaleOf returns the scale of a queue with that capacity, which is 0 if it has none.
func ScaleOf(capacity int) Scale {
	if capacity == 0 {
		return largestScale
	}
	return Scale(min(capacity, largestScale))
}

// Pauses, in cycles, and what counts as running flat out.
const (
	shortPause     = 2000
	cyclesPerValue = 16 // of a long pause, for each value that can build up meanwhile
	flatOut        = 4  // values in a short pause
	leastScale     = 16 // below this, the other side is out of room before a pause could pay
)

// Pauses reports whether a call on a queue of this scale ever pauses to let the other side get ahead.
func (s Scale) Pauses() bool { return s >= leastScale && !step.Exploring() }

// TooClose reports whether a consumer with n values left should stay behind a busy producer. Any
// closer, and it takes away the cache lines that the producer is writing.
func (s Scale) TooClose(n uint64) bool { return n < uint64(s/4) && s.Pauses() }

// BackOff is for a goroutine that has collided with another on counter, whose low half rises by
// unit with each value moved.
//
// Moving a cache line costs as much as ten uncontended operations, so two goroutines in tight loops
// get most done by taking long turns. One that works between its calls gains nothing from a long
// turn, so the caller stands back for long only if the other is seen to run flat out.
func (s Scale) BackOff(counter *step.Uint64, unit uint32) {
	if step.Exploring() || !cpu.Parallel() {
		return
	}
	before := counter.Load()
	cpu.Pause(shortPause)
	if uint32(counter.Load()-before) >= flatOut*unit {
		cpu.Pause(int(s) * cyclesPerValue)
	}
}

// A Patience decides whether a call that would be the first in its line pauses before it parks. In a
// stream the other side is a moment behind, and to park costs far more than that moment. Before a
// reply nothing comes, so each pause that brings no run of values makes the next one less likely.
type Patience struct{ trust atomic.Uint32 }

const (
	sureTrust = 6  // each step below this halves the odds of a pause, down to 1 in 64
	fullTrust = 30 // after a pause that paid; a stream has gaps too
)

// Linger may pause, and reports whether there is then some of what supply counts.
func (p *Patience) Linger(supply func() uint64) bool {
	trust := p.trust.Load()
	if rand.Uint32()%(1<<sureTrust) >= 1<<trust || !cpu.Parallel() {
		return false
	}
	cpu.Pause(shortPause)
	n, next := supply(), uint32(fullTrust)
	if n < 2 {
		next = trust - min(trust, 1)
	}
	if next != trust {
		p.trust.Store(next)
	}
	return n > 0
}

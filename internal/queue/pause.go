package queue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A Scale is the number of values that can build up in a queue, as far as its pauses and its
// segments care.
type Scale uint32

const largestScale = 1024

// Scale returns the scale of the queue that c describes.
func (c Config) Scale() Scale {
	if c.Capacity == 0 {
		return largestScale
	}
	return Scale(min(c.Capacity, largestScale))
}

// Pauses, in cycles, and what counts as running flat out.
const (
	shortPause     = 2000
	cyclesPerValue = 16 // of a long pause, for each value that can build up meanwhile
	flatOut        = 4  // values in a short pause
	leastScale     = 16 // below this, the other side is out of room before a pause could pay
)

func (s Scale) pauses() bool { return s >= leastScale && !step.Exploring() }

// TooClose reports whether a consumer with n values left should stay behind a busy producer. Any
// closer, and it takes away the cache lines that the producer is writing.
func (s Scale) TooClose(n uint64) bool { return n < uint64(s/4) && s.pauses() }

// BackOff is for a goroutine that has collided with another on counter, whose low half rises by
// unit with each value moved.
//
// Moving a cache line costs as much as ten uncontended operations, so two goroutines in tight loops
// get most done by taking long turns. One that works between its calls gains nothing from a long
// turn, so the caller stands back for long only if the other is seen to run flat out.
func (s Scale) BackOff(counter *step.Uint64, unit uint32) {
	if !s.pauses() || !cpu.Parallel() {
		return
	}
	before := counter.Load()
	cpu.Pause(shortPause)
	if uint32(counter.Load()-before) >= flatOut*unit {
		cpu.Pause(int(s) * cyclesPerValue)
	}
}

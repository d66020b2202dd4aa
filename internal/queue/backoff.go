package queue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// Pauses, in cycles, and what counts as running flat out.
const (
	shortPause = 2_000
	longPause  = 16_000
	flatOut    = 4 // values moved within a short pause
)

// Distance is how many values a consumer would rather stay behind a busy producer. Any closer, and
// it takes away the cache lines that the producer is writing.
const Distance = 256

// BackOff is for a goroutine that has collided with another on counter, whose low half rises by
// unit with each value moved.
//
// Moving a cache line costs as much as ten uncontended operations, so two goroutines in tight loops
// get most done by taking long turns. One that works between its calls gains nothing from a long
// turn, so the caller stands back for long only if the other is seen to run flat out.
func BackOff(counter *step.Uint64, unit uint32) {
	if step.Exploring() {
		return
	}
	before := counter.Load()
	cpu.Pause(shortPause)
	if uint32(counter.Load()-before) >= flatOut*unit {
		cpu.Pause(longPause)
	}
}

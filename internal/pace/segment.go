package pace

import "github.com/commitpoint/commitpoint/abshist/step"

// MaxSlots is the most slots in a segment.
const MaxSlots = 1024

// Applications keep thousands of queues that hold little, so the size of a segment follows the
// backlog, not the traffic that has passed.
const (
	FirstSlots = 4 // in the segment that comes with a queue or pool
	firstBytes = 512

	// Even with no backlog segments grow to this, at which allocating costs little for each value.
	// A queue of a small capacity stops at a quarter.
	quietBytes = 4 << 10
	// This is the most that a drained queue or a stalled goroutine keeps alive, but for one larger
	// value. The allocator has no larger size class.
	mostBytes = 32 << 10
)

// First returns the slots of a first segment. It is never let go, so large values get none.
func First[T any](slotBytes uintptr) []T {
	if FirstSlots*slotBytes > firstBytes {
		return nil
	}
	return make([]T, step.Size(FirstSlots, 2))
}

// NextSlots returns the number of slots for the segment after one of previous slots, in a queue or
// pool that holds backlog values.
func (s Scale) NextSlots(previous int, backlog uint64, slotBytes uintptr) int {
	size := uint64(max(slotBytes, 1))
	quiet := min(quietBytes/size, max(quietBytes/4/size, 2*uint64(s)))
	slots := min(4*uint64(previous), max(quiet, 2*backlog), mostBytes/size, MaxSlots)
	return step.Size(max(int(slots), 1), 2)
}

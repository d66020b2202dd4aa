package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// MaxSlots is the most slots in a segment.
const MaxSlots = 1024

// Segments start small, because applications keep thousands of queues that hold little. They
// double up to a size at which allocating costs next to nothing per value, and which is also the
// most that a drained queue or a stalled goroutine keeps alive.
const (
	firstSegmentBytes = 256
	maxSegmentBytes   = 64 << 10
)

// NextSlots returns the number of slots for the segment after one of previous slots, or for the
// first if previous is 0.
func NextSlots(previous int, slotBytes uintptr) int {
	slots := max(2*uintptr(previous), firstSegmentBytes/max(slotBytes, 8))
	slots = min(slots, maxSegmentBytes/max(slotBytes, 1), MaxSlots)
	return step.Size(max(int(slots), 2), 2)
}

package hwqueue

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// An array is the Herlihy-Wing queue, as a queue.Core.
//
//	              late list: 2 ─┐ (written after the scan passed it)
//	                            v
//	slot    0       1       2       3       4       5       6       7
//	      taken   taken  passed   taken   live    hole    live    free
//	                                        ^ front                 ^ back
//
// An enqueue reserves a slot by fetch-and-add, then writes it. Between the two steps the slot is a
// hole. A dequeue reads back once, and takes the value in the lowest slot below that bound.
//
// The paper's scan starts from slot 0 each time. Here it starts from front, and what lies below
// front is summed up in the late list. A scan that finds a value beyond a hole marks the hole
// passed, and front moves over it. The hole's producer learns that from the instruction that would
// have published its value, and puts the value on the late list, where every dequeue looks first.
// So a value keeps its place, a stalled producer costs dequeues nothing, and no enqueue starts over.
//
// Rejected: waiting at a hole, which lets one descheduled producer stop every consumer; a list of
// open holes, which each dequeue would have to read through; and reusing segments, which would need
// hazard pointers to save one allocation in a thousand operations.
type array[T any] struct {
	ghost ghost[T]

	// These change once a segment, or less, so they can share a cache line.
	_    cpu.Pad
	head step.Pointer[segment[T]] // where dequeues look; never beyond tail
	tail step.Pointer[segment[T]] // where enqueues reserve
	late step.Pointer[lateList[T]]
	_    cpu.Pad
}

func newArray[T any](g queue.Ghost[T]) *array[T] {
	a := &array[T]{ghost: ghost[T]{g}}
	first := new(segment[T]) // no slots, so an unused queue is small whatever T is
	a.head.Store(first)
	a.tail.Store(first)
	a.late.Store(new(lateList[T]))
	return a
}

// Seal implements queue.Core. The late list goes first, so that passing a slot dooms its enqueue.
func (a *array[T]) Seal() {
	a.sealLate()
	var sealed []*segment[T]
	for s := a.head.Load(); s != nil; {
		s.passAll()
		s.next.CompareAndSwap(nil, new(segment[T]))
		if next := s.following(); next == s {
			sealed, s = nil, a.head.Load()
		} else {
			sealed, s = append(sealed, s), next
		}
	}
	after := uint64(1)
	for _, s := range slices.Backward(sealed) {
		s.liveAfter.Store(after)
		after += s.countLive(0)
	}
}

// Len implements queue.Core. At rest the only holes beyond the head segment are those that Seal
// left, so the slots there need not be counted one by one.
func (a *array[T]) Len() int {
	head := a.head.Load()
	n := head.countLive(cursor(head.cursor.Load()).front())
	if after := head.liveAfter.Load(); after > 0 {
		n += after - 1
	} else if tail := a.tail.Load(); tail != head {
		n += tail.base + tail.reserved() - (head.base + head.size())
	}
	return int(n) + len(a.late.Load().values)
}

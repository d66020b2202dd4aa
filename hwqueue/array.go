package hwqueue

import (
	"weak"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/pace"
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
// open holes, which each dequeue would have to read through; and reusing segments, whose slots then
// lie in another core's cache, which costs as much as the allocation saves.
type array[T any] struct {
	ghost    ghost[T]
	capacity uint64 // 0 if there is none; see room.go
	scale    pace.Scale

	// These change once a segment, or less, so they can share a cache line.
	head   step.Pointer[segment[T]] // where dequeues look; never beyond tail
	tail   step.Pointer[segment[T]] // where enqueues reserve
	late   step.Pointer[lateList[T]]
	spare  step.Pointer[weak.Pointer[segment[T]]] // made by a producer that lost the race to extend
	census step.Pointer[census]                   // nil until Len is asked about a sealed array
	landed step.Uint64                            // no slot below it is a hole, as far as Holds has looked

	// These come with the array, so that one with a short life allocates nothing more.
	end              segment[T] // has no slots, and follows the last segment of a sealed array
	noneLate, noMore lateList[T]
	first            smallSegment[T]
}

func (a *array[T]) init(g queue.Ghost[T], cfg queue.Config) {
	a.ghost, a.capacity, a.scale, a.noMore.sealed = ghost[T]{g}, uint64(cfg.Capacity), pace.ScaleOf(cfg.Capacity), true
	first := a.first.init(pace.First[T](slotBytes[T]()))
	a.head.Store(first)
	a.tail.Store(first)
	a.late.Store(&a.noneLate)
}

// Seal implements queue.Core. The late list goes first, so that passing a slot dooms its enqueue.
func (a *array[T]) Seal() {
	a.sealLate()
	for s := a.head.Load(); s != nil; s = a.after(s) {
		s.passAll()
		s.next.CompareAndSwap(nil, &a.end)
	}
}

// after returns the first segment beyond s that is not consumed, or nil.
func (a *array[T]) after(s *segment[T]) *segment[T] {
	if next := s.following(); next != s {
		return next
	}
	return a.head.Load()
}

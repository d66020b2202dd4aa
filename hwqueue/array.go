package hwqueue

import (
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
	_      cpu.Pad
	head   step.Pointer[segment[T]] // where dequeues look; never beyond tail
	tail   step.Pointer[segment[T]] // where enqueues reserve
	late   step.Pointer[lateList[T]]
	sealed step.Pointer[census] // nil until a Seal has finished
	_      cpu.Pad
}

func newArray[T any](g queue.Ghost[T]) *array[T] {
	a := &array[T]{ghost: ghost[T]{g}}
	first := new(segment[T]) // no slots, so an unused queue is small whatever T is
	a.head.Store(first)
	a.tail.Store(first)
	a.late.Store(new(lateList[T]))
	return a
}

// A census describes the slots of a sealed array, which no longer change.
type census struct {
	end  uint64 // the index after the last slot
	gaps []gap
}

// A gap is the n slots that hold no value in the segment at base.
type gap struct{ base, n uint64 }

// Seal implements queue.Core. The late list goes first, so that passing a slot dooms its enqueue.
func (a *array[T]) Seal() {
	a.sealLate()
	var c census
	for s := a.head.Load(); s != nil; {
		s.passAll()
		s.next.CompareAndSwap(nil, new(segment[T]))
		if n := s.size() - s.countLive(0, s.size()); n > 0 {
			c.gaps = append(c.gaps, gap{base: s.base, n: n})
		}
		c.end = s.base + s.size()
		if next := s.following(); next == s {
			s, c.gaps = a.head.Load(), nil
		} else {
			s = next
		}
	}
	a.sealed.Store(&c)
}

// Len implements queue.Core. At rest the only holes beyond the head segment are those that Seal
// left, so the slots there need not be counted one by one.
func (a *array[T]) Len() uint64 {
	var c census
	if sealed := a.sealed.Load(); sealed != nil {
		c = *sealed
	} else {
		tail := a.tail.Load()
		c.end = tail.base + tail.reserved()
	}
	n, head := uint64(len(a.late.Load().values)), a.head.Load()
	if c.end <= head.base {
		return n
	}
	inHead := min(c.end-head.base, head.size())
	n += head.countLive(cursor(head.cursor.Load()).front(), inHead) + c.end - head.base - inHead
	for _, g := range c.gaps {
		if g.base > head.base || head.size() == 0 {
			n -= g.n
		}
	}
	return n
}

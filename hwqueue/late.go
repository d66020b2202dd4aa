package hwqueue

import (
	"slices"

	"github.com/commitpoint/commitpoint/internal/queue"
)

// A lateList holds the values that came after a scan had passed their slot. It
// stands for the array below front: looking at it is looking at all the old holes at once.
//
// A list never changes; a new one replaces it. So if two readings give the same list, no hole was
// filled in between.
type lateList[T any] struct {
	values *heap[T]
	taken  uint64 // how many have come off the list
	sealed bool   // no more may be added
}

type lateValue[T any] struct {
	ghost lateGhost[T]
	index uint64 // of its slot in the whole array
	slot  [1]T   // belongs to whoever takes the value off the list
}

// putLate moves the values of n slots from k on, which their producer has written but can no longer
// make live, to the late list. It fails if the array is sealed.
func (a *array[T]) putLate(call queue.Call[T], s *segment[T], k, n uint64) bool {
	values := make([]*lateValue[T], n)
	for i, v := range s.slots[k : k+n] {
		values[i] = &lateValue[T]{index: s.base + k + uint64(i), slot: [1]T{v}}
	}
	clear(s.slots[k : k+n])
	var run *heap[T]
	for _, v := range slices.Backward(values) {
		run = newHeap(v, run, nil)
	}
	for {
		old := a.late.Load()
		if old.sealed {
			return false
		}
		list := &lateList[T]{values: merge(old.values, run), taken: old.taken}
		a.ghost.Lock()
		ok := a.late.CompareAndSwap(old, list)
		if ok {
			a.ghost.insertLate(call, s, k, values)
		}
		a.ghost.Unlock()
		if ok {
			return true
		}
	}
}

// takeLate takes the value with the lowest slot from old, unless the list has changed.
func (a *array[T]) takeLate(call queue.Call[T], old *lateList[T]) []T {
	list := &lateList[T]{values: merge(old.values.left, old.values.right), taken: old.taken + 1, sealed: old.sealed}
	a.ghost.Lock()
	defer a.ghost.Unlock()
	if !a.late.CompareAndSwap(old, list) {
		return nil
	}
	a.ghost.removeLate(call, old.values.lowest)
	return old.values.lowest.slot[:]
}

func (a *array[T]) sealLate() {
	for {
		old := a.late.Load()
		if old.sealed {
			return
		}
		sealed := &a.noMore
		if old != &a.noneLate {
			sealed = &lateList[T]{values: old.values, taken: old.taken, sealed: true}
		}
		if a.late.CompareAndSwap(old, sealed) {
			return
		}
	}
}

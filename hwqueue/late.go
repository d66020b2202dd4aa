package hwqueue

import (
	"slices"

	"github.com/commitpoint/commitpoint/internal/queue"
)

// A lateList holds the values that came after a scan had passed their slot, lowest slot first. It
// stands for the array below front: looking at it is looking at all the old holes at once.
//
// A list never changes; a new one replaces it. So if two readings give the same list, no hole was
// filled in between.
type lateList[T any] struct {
	values []*lateValue[T]
	sealed bool // no more may be added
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
	for {
		old := a.late.Load()
		if old.sealed {
			return false
		}
		at := 0
		for at < len(old.values) && old.values[at].index < values[0].index {
			at++
		}
		list := &lateList[T]{values: slices.Concat(old.values[:at], values, old.values[at:])}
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

// takeLate takes the first value of old, unless the list has changed.
func (a *array[T]) takeLate(call queue.Call[T], old *lateList[T]) []T {
	list := &lateList[T]{sealed: old.sealed}
	if len(old.values) > 1 {
		list.values = old.values[1:]
	}
	a.ghost.Lock()
	defer a.ghost.Unlock()
	if !a.late.CompareAndSwap(old, list) {
		return nil
	}
	a.ghost.removeLate(call, old.values[0])
	return old.values[0].slot[:]
}

func (a *array[T]) sealLate() {
	for {
		old := a.late.Load()
		if old.sealed || a.late.CompareAndSwap(old, &lateList[T]{values: old.values, sealed: true}) {
			return
		}
	}
}

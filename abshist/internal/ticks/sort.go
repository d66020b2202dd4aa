package ticks

import (
	"cmp"
	"slices"
)

// An Item is an index with the tick to sort it by.
type Item struct {
	Tick  uint64
	Index int
}

// Compare orders items by tick, and then by index.
func Compare(a, b Item) int {
	if a.Tick != b.Tick {
		return cmp.Compare(a.Tick, b.Tick)
	}
	return a.Index - b.Index
}

// Sort returns the indexes below n, in order of tick and then of index. It takes O(n log n) time, and
// O(n) if the ticks other than [Never] are nearly in order, as the ends of calls in order of start are.
func Sort(n int, tick func(i int) uint64) []Item {
	list, timed := make([]Item, n), 0
	for i := range list {
		if t := (Item{Tick: tick(i), Index: i}); t.Tick == Never {
			list[n-1-(i-timed)] = t
		} else {
			list[timed] = t
			timed++
		}
	}
	slices.Reverse(list[timed:])
	mergeSort(list[:timed], nil)
	return list
}

// mergeSort is a stable sort by tick that moves only what is out of order. It returns its spare room.
func mergeSort(list, spare []Item) []Item {
	if len(list) <= 16 {
		for i, t := range list {
			for ; i > 0 && list[i-1].Tick > t.Tick; i-- {
				list[i] = list[i-1]
			}
			list[i] = t
		}
		return spare
	}
	right := len(list) / 2
	spare = mergeSort(list[right:], mergeSort(list[:right], spare))
	to := right
	for to > 0 && list[to-1].Tick > list[right].Tick {
		to--
	}
	spare = append(spare[:0], list[to:right]...)
	for left := spare; len(left) > 0; to++ {
		if right < len(list) && list[right].Tick < left[0].Tick {
			list[to] = list[right]
			right++
		} else {
			list[to], left = left[0], left[1:]
		}
	}
	return spare
}

// Indexes returns the index of each item.
func Indexes(list []Item) []int {
	indexes := make([]int, len(list))
	for k, t := range list {
		indexes[k] = t.Index
	}
	return indexes
}

// A Heap is a binary heap with the earliest tick first.
type Heap []Item

// Push adds t.
func (h *Heap) Push(t Item) {
	s := append(*h, t)
	for i := len(s) - 1; i > 0 && Compare(s[i], s[(i-1)/2]) < 0; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
	*h = s
}

// Pop removes the first item. There must be one.
func (h *Heap) Pop() Item {
	s, top := *h, (*h)[0]
	s[0], s = s[len(s)-1], s[:len(s)-1]
	for i, child := 0, 1; child < len(s); i, child = child, 2*child+1 {
		if child+1 < len(s) && Compare(s[child+1], s[child]) < 0 {
			child++
		}
		if Compare(s[i], s[child]) < 0 {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s
	return top
}

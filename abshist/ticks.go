package abshist

import (
	"cmp"
	"slices"
)

// A ticked is an index with the tick to sort it by.
type ticked struct {
	tick  uint64
	index int
}

func compareTicked(a, b ticked) int {
	if a.tick != b.tick {
		return cmp.Compare(a.tick, b.tick)
	}
	return a.index - b.index
}

// sortByTick returns the indexes below n, in order of tick and then of index.
func sortByTick(n int, tick func(i int) uint64) []ticked {
	list := make([]ticked, n)
	for i := range list {
		list[i] = ticked{tick(i), i}
	}
	slices.SortFunc(list, compareTicked)
	return list
}

func indexesOf(list []ticked) []int {
	indexes := make([]int, len(list))
	for k, t := range list {
		indexes[k] = t.index
	}
	return indexes
}

// A tickHeap is a binary heap with the earliest tick first.
type tickHeap []ticked

func (h *tickHeap) push(t ticked) {
	s := append(*h, t)
	for i := len(s) - 1; i > 0 && compareTicked(s[i], s[(i-1)/2]) < 0; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
	*h = s
}

func (h *tickHeap) pop() ticked {
	s, top := *h, (*h)[0]
	s[0], s = s[len(s)-1], s[:len(s)-1]
	for i, child := 0, 1; child < len(s); i, child = child, 2*child+1 {
		if child+1 < len(s) && compareTicked(s[child+1], s[child]) < 0 {
			child++
		}
		if compareTicked(s[i], s[child]) < 0 {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s
	return top
}

// packLanes gives each event, in order of start, the first lane that is free.
func packLanes(events []TextEvent) {
	var busy, free tickHeap
	for i := range events {
		e := &events[i]
		for len(busy) > 0 && busy[0].tick < e.Start {
			free.push(ticked{index: busy.pop().index})
		}
		if e.Client = len(busy); len(free) > 0 {
			e.Client = free.pop().index
		}
		busy.push(ticked{e.deadline(), e.Client})
	}
}

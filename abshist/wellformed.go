package abshist

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
)

// malformed returns what makes h ill-formed, or nil.
func (h *History[A, R]) malformed(describe describer[A, R]) *Violation {
	blame := func(rule Rule, detail string, indexes ...int) *Violation {
		v := &Violation{Rule: rule, Detail: detail}
		for _, i := range indexes {
			v.Events = append(v.Events, describe.event(h.Events[i]))
		}
		return v
	}
	index := make(map[EventID]int, len(h.Events))
	for i, e := range h.Events {
		if j, dup := index[e.ID]; dup {
			return blame(RuleWellFormed, "two events share an identifier", j, i)
		}
		if e.Completed() && e.End < e.Start {
			return blame(RuleWellFormed, "an event ends before it starts", i)
		}
		index[e.ID] = i
	}
	succs := make([][]int, len(h.Events))
	for _, edge := range h.Edges {
		from, okFrom := index[edge.From]
		to, okTo := index[edge.To]
		if !okFrom || !okTo {
			return blame(RuleWellFormed, fmt.Sprintf("the edge #%d -> #%d names an event that is not in the history", edge.From, edge.To))
		}
		if !h.Events[from].Completed() {
			return blame(RuleWellFormed, detailUncompleted, from, to)
		}
		succs[from] = append(succs[from], to)
	}
	if cycle := h.cycle(succs); cycle != nil {
		v := blame(RuleAcyclic, "the order has a cycle", cycle...)
		v.Cycle = v.Events
		return v
	}
	return nil
}

const detailUncompleted = "an edge leaves an uncompleted event; complete it first, since only maximal events may be uncompleted"

// cycle returns the indexes of the events on some cycle, or nil. It searches depth first. Real
// time is a chain of extra vertices: vertex n+k leads to the k-th event to start and to vertex
// n+k+1, so the graph stays linear in size.
func (h *History[A, R]) cycle(succs [][]int) []int {
	n := len(h.Events)
	byStart := make([]int, n)
	for i := range byStart {
		byStart[i] = i
	}
	slices.SortFunc(byStart, func(i, j int) int { return cmp.Compare(h.Events[i].Start, h.Events[j].Start) })
	next := make([][]int, 2*n+1)
	for k, i := range byStart {
		next[n+k] = []int{i, n + k + 1}
		next[i] = succs[i]
		if e := h.Events[i]; e.Completed() {
			later := sort.Search(n, func(k int) bool { return h.Events[byStart[k]].Start > e.End })
			next[i] = append(next[i], n+later)
		}
	}
	const unseen, open, closed = 0, 1, 2
	state := make([]byte, len(next))
	for path := []int{n}; len(path) > 0; {
		v := path[len(path)-1]
		state[v] = open
		if len(next[v]) == 0 {
			state[v], path = closed, path[:len(path)-1]
			continue
		}
		w := next[v][0]
		next[v] = next[v][1:]
		switch state[w] {
		case unseen:
			path = append(path, w)
		case open:
			return h.shorten(slices.DeleteFunc(path[slices.Index(path, w):], func(v int) bool { return v >= n }))
		}
	}
	return nil
}

// shorten drops from a cycle each event whose neighbours are ordered in real time without it.
func (h *History[A, R]) shorten(cycle []int) []int {
	var short []int
	for _, i := range append(cycle, cycle[0]) {
		for len(short) >= 2 && h.Events[short[len(short)-2]].End < h.Events[i].Start {
			short = short[:len(short)-1]
		}
		short = append(short, i)
	}
	return short[:len(short)-1]
}

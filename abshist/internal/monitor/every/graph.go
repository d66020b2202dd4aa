package every

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A Graph is the shape of a history. Its order is the transitive closure of Edges and of real time.
type Graph struct {
	Events []Span
	Edges  []Edge
}

// A Span is an event's identifier and ticks. End is 0 while it is uncompleted.
type Span struct{ ID, Start, End uint64 }

func (s Span) completed() bool { return s.End != 0 }

// An Edge orders two events, which it names by identifier.
type Edge struct{ From, To uint64 }

// A Flaw is what makes a graph ill-formed.
type Flaw struct {
	Detail string
	Events []int // at fault, by index
	Cycle  bool  // each of Events precedes the next, and the last the first
}

// Completed returns the indexes of the completed events of a graph without a flaw, and their order.
// The error wraps [model.ErrBudget] if they are too many.
func (g *Graph) Completed() ([]int, Poset, error) {
	var events []int
	index := map[uint64]int{}
	for i, e := range g.Events {
		if e.completed() {
			index[e.ID] = len(events)
			events = append(events, i)
		}
	}
	if len(events) > maxPoset {
		return nil, nil, fmt.Errorf("%w: %d completed events, and the limit is %d", model.ErrBudget, len(events), maxPoset)
	}
	order := NewPoset(len(events), func(i, j int) bool { return g.Events[events[i]].End < g.Events[events[j]].Start })
	for _, edge := range g.Edges {
		if to, ok := index[edge.To]; ok && !order[to].has(index[edge.From]) {
			order[to].flip(index[edge.From])
		}
	}
	return events, order, nil
}

// Flaw returns what makes g ill-formed, or nil.
func (g *Graph) Flaw() *Flaw {
	blame := func(detail string, events ...int) *Flaw { return &Flaw{Detail: detail, Events: events} }
	index := make(map[uint64]int, len(g.Events))
	for i, e := range g.Events {
		if j, dup := index[e.ID]; dup {
			return blame("two events share an identifier", j, i)
		}
		if e.completed() && e.End < e.Start {
			return blame("an event ends before it starts", i)
		}
		index[e.ID] = i
	}
	succs := make([][]int, len(g.Events))
	for _, edge := range g.Edges {
		from, okFrom := index[edge.From]
		to, okTo := index[edge.To]
		if !okFrom || !okTo {
			return blame(fmt.Sprintf("the edge #%d -> #%d names an event that is not in the history", edge.From, edge.To))
		}
		if !g.Events[from].completed() {
			return blame(DetailUncompleted, from, to)
		}
		succs[from] = append(succs[from], to)
	}
	if cycle := g.cycle(succs); cycle != nil {
		return &Flaw{Detail: "the order has a cycle", Events: cycle, Cycle: true}
	}
	return nil
}

// DetailUncompleted says what is wrong with an edge from an uncompleted event.
const DetailUncompleted = "an edge leaves an uncompleted event; complete it first, since only maximal events may be uncompleted"

// cycle returns the indexes of the events on some cycle, or nil. It searches depth first. Real
// time is a chain of extra vertices: vertex n+k leads to the k-th event to start and to vertex
// n+k+1, so the graph stays linear in size.
func (g *Graph) cycle(succs [][]int) []int {
	n := len(g.Events)
	byStart := make([]int, n)
	for i := range byStart {
		byStart[i] = i
	}
	slices.SortFunc(byStart, func(i, j int) int { return cmp.Compare(g.Events[i].Start, g.Events[j].Start) })
	next := make([][]int, 2*n+1)
	for k, i := range byStart {
		next[n+k] = []int{i, n + k + 1}
		next[i] = succs[i]
		if e := g.Events[i]; e.completed() {
			later := sort.Search(n, func(k int) bool { return g.Events[byStart[k]].Start > e.End })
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
			return g.shorten(slices.DeleteFunc(path[slices.Index(path, w):], func(v int) bool { return v >= n }))
		}
	}
	return nil
}

// shorten drops from a cycle each event whose neighbours are ordered in real time without it.
func (g *Graph) shorten(cycle []int) []int {
	var short []int
	for _, i := range append(cycle, cycle[0]) {
		for len(short) >= 2 && g.Events[short[len(short)-2]].End < g.Events[i].Start {
			short = short[:len(short)-1]
		}
		short = append(short, i)
	}
	return short[:len(short)-1]
}

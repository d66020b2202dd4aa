package view

import (
	"cmp"
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist"
)

// An arrow is a committed edge between two events of a picture.
type arrow struct {
	from, to int
	at       uint64 // the tick at which it was committed
	implied  uint64 // the tick from which it follows from the rest of the order, or never
	onCycle  bool
}

// essential reports whether a picture of the whole history needs a.
func (a arrow) essential() bool { return a.implied == never }

func (p *picture) findArrows() {
	onCycle := map[[2]abshist.EventID]bool{}
	if v := p.trace.Violation; v != nil {
		for i, e := range v.Cycle {
			onCycle[[2]abshist.EventID{e.ID, v.Cycle[(i+1)%len(v.Cycle)].ID}] = true
		}
	}
	var edges []abshist.Edge
	for _, edge := range p.trace.Edges {
		from, okFrom := p.index[edge.From]
		to, okTo := p.index[edge.To]
		if okFrom && okTo {
			// A file need not say when an edge was committed.
			edge.At = min(max(edge.At, p.events[from].Start, p.events[from].End, p.events[to].Start), never-1)
			edges = append(edges, edge)
		}
	}
	slices.SortStableFunc(edges, func(a, b abshist.Edge) int { return cmp.Compare(a.At, b.At) })
	shown := abshist.History[string, string]{Events: p.events}
	seen := map[[2]abshist.EventID]bool{}
	for _, edge := range edges {
		if pair := [2]abshist.EventID{edge.From, edge.To}; !seen[pair] {
			seen[pair], shown.Edges = true, append(shown.Edges, edge)
			p.arrows = append(p.arrows, arrow{p.index[edge.From], p.index[edge.To], edge.At, never, onCycle[pair]})
		}
	}
	// Around a cycle every edge implies the others. A monitor stops at the edge that closes one, so
	// reduce the order before that edge, or else not at all.
	for n := len(p.arrows); n > 0 && n >= len(p.arrows)-1; n-- {
		if shown.Edges = shown.Edges[:n]; shown.WellFormed() == nil {
			reduce(p.events, p.arrows[:n])
			break
		}
	}
}

// A reduction finds out which arrows of an acyclic order are implied.
//
// Real time is an interval order, so a path needs at most one step of real time. It runs along arrows
// among events that overlap its source, takes that step, and runs along arrows among events that
// overlap its target. That keeps each search local.
type reduction struct {
	events    []abshist.TextEvent
	arrows    []arrow
	out, in   [][]int // each event's arrows, in order of commitment
	visitedBy []int   // for each event, the last search to reach it
	search    int
	stack     []int
}

// maxSearch bounds the arrows that one search follows. Past it, an arrow is drawn to be safe.
const maxSearch = 512

func reduce(events []abshist.TextEvent, arrows []arrow) {
	n := len(events)
	r := reduction{events: events, arrows: arrows, out: make([][]int, n), in: make([][]int, n), visitedBy: make([]int, n)}
	for k, a := range arrows {
		r.out[a.from], r.in[a.to] = append(r.out[a.from], k), append(r.in[a.to], k)
	}
	for k := range arrows {
		switch a := &arrows[k]; {
		case a.onCycle || !r.implied(k, len(arrows)-1):
		case r.implied(k, k):
			a.implied = a.at
		default:
			a.implied = arrows[k+sort.Search(len(arrows)-1-k, func(i int) bool { return r.implied(k, k+i) })].at
		}
	}
}

// implied reports whether arrow k follows from real time and the other arrows up to last.
func (r *reduction) implied(k, last int) bool {
	source, target := r.events[r.arrows[k].from], r.events[r.arrows[k].to]
	firstEnd := end(source)
	return firstEnd < target.Start ||
		r.walk(r.arrows[k].from, r.out, k, last, func(a arrow) (next int, found bool) {
			e := r.events[a.to]
			if firstEnd = min(firstEnd, end(e)); e.Start > end(source) {
				return -1, false
			}
			return a.to, a.to == r.arrows[k].to || firstEnd < target.Start
		}) ||
		r.walk(r.arrows[k].to, r.in, k, last, func(a arrow) (next int, found bool) {
			e := r.events[a.from]
			if end(e) < target.Start {
				return -1, false
			}
			return a.from, firstEnd < e.Start
		})
}

// walk follows arrows up to last, except skip, from an event. For each, follow returns the event to
// go on from or -1, and whether the search is over.
func (r *reduction) walk(start int, links [][]int, skip, last int, follow func(arrow) (next int, found bool)) bool {
	r.search++
	r.stack = append(r.stack[:0], start)
	for steps := 0; len(r.stack) > 0; {
		i := r.stack[len(r.stack)-1]
		r.stack = r.stack[:len(r.stack)-1]
		for _, k := range links[i] {
			if steps++; steps > maxSearch {
				return false
			}
			if k == skip || k > last {
				continue
			}
			next, found := follow(r.arrows[k])
			if found {
				return true
			}
			if next >= 0 && r.visitedBy[next] != r.search {
				r.visitedBy[next], r.stack = r.search, append(r.stack, next)
			}
		}
	}
	return false
}

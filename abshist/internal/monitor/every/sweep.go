package every

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A Sweep is a [Walk] for a whole history. It knows a downward-closed set by the few events at its rim,
// so a visit costs the same however long the history is.
//
// It does not branch on reads, of which k that overlap would make 2^k sets. A read can come next from when
// its predecessors are placed until one of its successors is, and is judged in each state meanwhile.
type Sweep[S, A any, R comparable] struct {
	Spec   model.Machine[S, A, R]
	Events []model.Event[A, R] // those of Graph
	Graph  *Graph              // without a flaw
	Budget int                 // of (set of events, state) pairs
	// Reads, if set, reports whether an event changes no state in which it is legal. The path of a
	// [Mismatch] leaves out such events, but for its last.
	Reads func(e *model.Event[A, R]) bool
	// Alike, if set, reports whether two updates can change places in any order that goes on from a
	// state, without making it more or less legal.
	Alike func(state S, a, b *model.Event[A, R]) bool

	byStart []int   // the completed events, which the rest name by their place here
	before  [][]int // the sources of the edges to each
	after   [][]int // the targets of the edges from each
	marked  []bool  // for [Sweep.stillNext]
}

// A rim stands for a downward-closed set: the events before next that are not open.
type rim struct {
	next  int
	open  []int // in ascending order
	reads []int // the placed reads that precede no placed update, each after its predecessors
}

type station[S any] struct {
	rim
	state S
	trail *trail
}

// A trail is a sequence of events, from its end.
type trail struct {
	event  int
	parent *trail
}

// Run returns what [Walk.Run] does, or the error of ctx once that is done.
func (s *Sweep[S, A, R]) Run(ctx context.Context) (*Mismatch[R], error) {
	s.index()
	visited := 0
	for level := []station[S]{{rim: s.settle(rim{}), state: s.Spec.Init()}}; len(level) > 0; {
		var next []station[S]
		seen := map[uint64][]int{} // places in next
		for _, from := range level {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, i := range from.reads {
				if _, bad, err := s.step(from, i); bad != nil || err != nil {
					return bad, err
				}
			}
			for _, i := range s.updates(from) {
				state, bad, err := s.step(from, i)
				if bad != nil || err != nil {
					return bad, err
				}
				to := s.place(from.rim, i)
				key := to.hash(s.Spec.Hash(state))
				if slices.ContainsFunc(seen[key], func(k int) bool { return next[k].equal(to) && s.Spec.Equal(next[k].state, state) }) {
					continue
				}
				if visited++; visited > s.Budget {
					return nil, overBudget(s.Budget, len(s.byStart))
				}
				seen[key], next = append(seen[key], len(next)), append(next, station[S]{to, state, &trail{s.byStart[i], from.trail}})
			}
		}
		level = next
	}
	return nil, nil
}

func overBudget(budget, events int) error {
	return fmt.Errorf("%w of %d states, on %d events: order more of them or raise the budget", model.ErrBudget, budget, events)
}

func (s *Sweep[S, A, R]) index() {
	spans := s.Graph.Events
	for i, e := range spans {
		if e.completed() {
			s.byStart = append(s.byStart, i)
		}
	}
	slices.SortStableFunc(s.byStart, func(i, j int) int { return cmp.Compare(spans[i].Start, spans[j].Start) })
	place := make(map[uint64]int, len(s.byStart))
	for k, i := range s.byStart {
		place[spans[i].ID] = k
	}
	s.before, s.after, s.marked = make([][]int, len(s.byStart)), make([][]int, len(s.byStart)), make([]bool, len(s.byStart))
	for _, edge := range s.Graph.Edges {
		if to, ok := place[edge.To]; ok {
			from := place[edge.From]
			s.before[to], s.after[from] = append(s.before[to], from), append(s.after[from], to)
		}
	}
}

func (s *Sweep[S, A, R]) event(i int) *model.Event[A, R] { return &s.Events[s.byStart[i]] }

// step returns the state after an event, or why it cannot come next.
func (s *Sweep[S, A, R]) step(from station[S], i int) (S, *Mismatch[R], error) {
	state, bad, err := step(s.Spec, from.state, *s.event(i))
	if bad != nil {
		for t := (&trail{s.byStart[i], from.trail}); t != nil; t = t.parent {
			bad.Path = append(bad.Path, t.event)
		}
		slices.Reverse(bad.Path)
	}
	return state, bad, err
}

// enabled reports whether the sources of the edges to an open event are placed.
func (s *Sweep[S, A, R]) enabled(r rim, i int) bool {
	return !slices.ContainsFunc(s.before[i], func(from int) bool {
		_, open := slices.BinarySearch(r.open, from)
		return open || from >= r.next
	})
}

// updates returns the updates that can come next, less those for which another stands in.
func (s *Sweep[S, A, R]) updates(from station[S]) []int {
	r := from.rim
	enabled := slices.DeleteFunc(slices.Clone(r.open), func(i int) bool { return !s.enabled(r, i) })
	if s.Alike == nil {
		return enabled
	}
	slices.SortStableFunc(enabled, func(i, j int) int { return cmp.Compare(s.event(i).End, s.event(j).End) })
	kept := enabled[:0]
	for _, j := range enabled {
		if !slices.ContainsFunc(kept, func(i int) bool { return s.Alike(from.state, s.event(i), s.event(j)) && s.standsIn(r, i, j) }) {
			kept = append(kept, j)
		}
	}
	return kept
}

// standsIn reports whether the update i, which ends no later than j, can change places with it in any order
// that has j next. It must precede all that j does, and follow no read that j does not.
func (s *Sweep[S, A, R]) standsIn(r rim, i, j int) bool {
	if slices.ContainsFunc(s.after[j], func(to int) bool {
		return s.event(i).End >= s.event(to).Start && !slices.Contains(s.after[i], to)
	}) {
		return false
	}
	spared := s.stillNext(r.reads, i)
	return !slices.ContainsFunc(s.stillNext(r.reads, j), func(read int) bool { return !slices.Contains(spared, read) })
}

// place returns r with an update placed.
func (s *Sweep[S, A, R]) place(r rim, update int) rim {
	open := slices.DeleteFunc(slices.Clone(r.open), func(i int) bool { return i == update })
	return s.settle(rim{r.next, open, s.stillNext(r.reads, update)})
}

// stillNext returns the reads that do not precede an update.
func (s *Sweep[S, A, R]) stillNext(reads []int, update int) (kept []int) {
	for _, i := range reads {
		s.marked[i] = false
	}
	var latest uint64 // of the starts of the update and of the reads that precede it
	pass := func(i int) {
		latest = max(latest, s.event(i).Start)
		for _, from := range s.before[i] {
			s.marked[from] = true
		}
	}
	pass(update)
	for _, i := range slices.Backward(reads) {
		if s.marked[i] || s.event(i).End < latest {
			pass(i)
		} else {
			kept = append(kept, i)
		}
	}
	slices.Reverse(kept)
	return kept
}

// settle opens the events that real time lets come next, and places the reads that can. It reuses r.
func (s *Sweep[S, A, R]) settle(r rim) rim {
	for {
		deadline := uint64(ticks.Never)
		for _, i := range r.open {
			deadline = min(deadline, s.event(i).End)
		}
		for ; r.next < len(s.byStart) && s.event(r.next).Start <= deadline; r.next++ {
			r.open, deadline = append(r.open, r.next), min(deadline, s.event(r.next).End)
		}
		k := slices.IndexFunc(r.open, func(i int) bool { return s.Reads != nil && s.Reads(s.event(i)) && s.enabled(r, i) })
		if k < 0 {
			return r
		}
		r.reads = append(r.reads, r.open[k])
		r.open = slices.Delete(r.open, k, k+1)
	}
}

func (r rim) equal(other rim) bool { return r.next == other.next && slices.Equal(r.open, other.open) }

func (r rim) hash(seed uint64) uint64 {
	h := model.Mix(seed, uint64(r.next))
	for _, i := range r.open {
		h = model.Mix(h, uint64(i))
	}
	return h
}

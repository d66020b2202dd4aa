package verdict

import (
	"errors"
	"math"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// An agenda holds the nodes from which the search of a queue or a stack has yet to go on. It gives out
// the one that has got furthest in time, and of those the newest.
//
// An uncompleted call can make up for a wrong pick, and then be missed much later, where it was needed. So
// each one that a node has used counts as a setback of some events, whose other orders are tried first.
type agenda[N any] struct {
	limit   *Allowance
	setback int
	place   []int32 // of each event, in order of deadline

	nodes   []N
	waiting ticks.Heap
	steps   int // not yet taken from limit

	furthest N
	stuck    int // the urgent event of furthest; -1 once a node has placed all
}

// withSetbacks runs a search with ever greater setbacks, until one ends within its share of the budget.
func withSetbacks[N any](limit *Allowance, l *list, search func(*agenda[N]) ([]int, error)) (order []int, stuck int, err error) {
	place, setbacks := make([]int32, len(l.spans)), []int{0}
	for k, t := range ticks.Sort(len(l.spans), func(i int) uint64 { return l.spans[i].deadline }) {
		if place[t.Index] = int32(k); t.Tick == ticks.Never && len(setbacks) == 1 {
			setbacks = []int{32, 256, 4096}
		}
	}
	for _, setback := range setbacks {
		a := &agenda[N]{limit: limit.share(len(setbacks)), setback: setback, place: place, stuck: len(place)}
		order, err = search(a)
		if limit.spent = a.limit.spent; err == nil {
			return order, a.stuck, nil
		} else if !errors.Is(err, model.ErrBudget) {
			break
		}
	}
	return nil, -1, err
}

// add enters a node that has yet to place the open events of f, and has had some setbacks.
func (a *agenda[N]) add(n N, f front, setbacks int32) {
	if a.steps += stateSteps + len(f.open); a.stuck < 0 {
		return
	}
	if len(f.open) == 0 {
		a.furthest, a.stuck = n, -1
		return
	}
	urgent := int(f.open[0])
	if a.stuck == len(a.place) {
		a.furthest, a.stuck = n, urgent
	} else if gain := a.place[urgent] - a.place[a.stuck]; gain > 0 {
		a.furthest, a.stuck = n, urgent
		a.limit.earn(int(gain))
	}
	rank := math.MaxInt32 - uint64(a.place[urgent]) + uint64(setbacks)*uint64(a.setback)
	a.waiting.Push(ticks.Item{Tick: rank, Index: -len(a.nodes)})
	a.nodes = append(a.nodes, n)
}

// run expands nodes until one has placed all events, or none is left.
func (a *agenda[N]) run(expand func(N)) error {
	for a.stuck >= 0 && len(a.waiting) > 0 {
		if err := a.limit.spend(a.steps); err != nil {
			return err
		}
		a.steps = 0
		expand(a.nodes[-a.waiting.Pop().Index])
	}
	return nil
}

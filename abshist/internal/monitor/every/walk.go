package every

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A Walk visits the downward-closed sets of an order, smallest first, with each state that some
// linearization of the set reaches. This is the definition of "every linearization is legal".
type Walk[S, A any, R comparable] struct {
	Spec   model.Machine[S, A, R]
	Events []model.Event[A, R]
	Order  Poset
	Budget int // of (set of events, state) pairs

	// Cuts holds the visits that were alone at their size: every linearization starts with their
	// events, and reaches their state.
	Cuts []*Visit[S]
}

// A Visit is a downward-closed set with one of its states, and one way to get there.
type Visit[S any] struct {
	placed bitset
	State  S
	last   int
	parent *Visit[S]
}

// Path returns the events that lead to v, in order.
func (v *Visit[S]) Path() []int {
	var path []int
	for ; v.parent != nil; v = v.parent {
		path = append(path, v.last)
	}
	slices.Reverse(path)
	return path
}

// A Mismatch is a shortest illegal prefix of a linearization; its last event has the wrong result.
type Mismatch[R any] struct {
	Path     []int
	Expected R
}

// Run walks from the state initial. It returns nil and nil if every linearization is legal. An error
// is the specification's, or wraps [model.ErrBudget].
func (w *Walk[S, A, R]) Run(initial S) (*Mismatch[R], error) {
	type key struct {
		placed string
		hash   uint64
	}
	visited := 0
	seen := map[key][]S{}
	for level := []*Visit[S]{{placed: newBitset(len(w.Events)), State: initial}}; len(level) > 0; {
		if len(level) == 1 {
			w.Cuts = append(w.Cuts, level[0])
		}
		var next []*Visit[S]
		clear(seen)
		for _, v := range level {
			for i := range w.Events {
				if !w.Order.enabled(i, v.placed) {
					continue
				}
				state, bad, err := step(w.Spec, v.State, w.Events[i])
				if bad != nil {
					bad.Path = append(v.Path(), i)
				}
				if bad != nil || err != nil {
					return bad, err
				}
				placed := slices.Clone(v.placed)
				placed.flip(i)
				k := key{string(placed), w.Spec.Hash(state)}
				if slices.ContainsFunc(seen[k], func(s S) bool { return w.Spec.Equal(s, state) }) {
					continue
				}
				if visited++; visited > w.Budget {
					return nil, overBudget(w.Budget, len(w.Events))
				}
				seen[k] = append(seen[k], state)
				next = append(next, &Visit[S]{placed: placed, State: state, last: i, parent: v})
			}
		}
		level = next
	}
	return nil, nil
}

// step returns the state after a completed event, or a mismatch without its path.
func step[S, A any, R comparable](spec model.Machine[S, A, R], state S, e model.Event[A, R]) (S, *Mismatch[R], error) {
	e.End = 1 // it is completed, with or without ticks
	next, legal, err := model.Step(spec, state, &e)
	if legal || err != nil {
		return next, nil, err
	}
	_, expected, err := spec.Apply(state, e.Op, e.Arg)
	if err != nil {
		return next, nil, err
	}
	return next, &Mismatch[R]{Expected: expected}, nil
}

// Forbidden says in a sentence what a [Mismatch] means.
func Forbidden(spec string) string {
	return "the order allows a linearization that the " + spec + " specification forbids"
}

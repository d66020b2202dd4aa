package abshist

import (
	"errors"
	"fmt"
	"slices"
)

// DefaultBudget is how many (set of events, state) pairs a check may visit unless told otherwise.
const DefaultBudget = 1 << 18

// ErrBudget is wrapped by the error of a check that gave up. It says nothing about correctness.
var ErrBudget = errors.New("abshist: the check ran past its budget")

// CheckEvery checks that h is an abstract history of spec: that it is well formed, and that every
// linearization of its completed events is legal. It returns nil, a [*Violation], an error from
// spec, or an error that wraps [ErrBudget] after visiting budget (set of events, state) pairs. A
// budget below 1 means [DefaultBudget].
func CheckEvery[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R], budget int) error {
	events, order, err := h.completed(spec.Describe)
	if err != nil {
		return err
	}
	if budget < 1 {
		budget = DefaultBudget
	}
	w := walk[S, A, R]{spec: spec, events: events, order: order, budget: budget}
	bad, err := w.run(spec.Init())
	if bad == nil {
		return err
	}
	describe := describer[A, R](spec.Describe)
	v := w.violation(bad, func(i int) TextEvent { return describe.event(events[i]) })
	v.Trace = describe.trace(spec.Name(), h)
	v.Trace.Abstract, v.Trace.Violation = true, v
	return v
}

// A walk visits the downward-closed sets of an order, smallest first, with each state that some
// linearization of the set reaches. This is the definition of "every linearization is legal".
type walk[S, A any, R comparable] struct {
	spec   Spec[S, A, R]
	events []Event[A, R]
	order  poset
	budget int

	// cuts holds the visits that were alone at their size: every linearization starts with their
	// events, and reaches their state.
	cuts []*visit[S]
}

// A visit is a downward-closed set with one of its states, and one way to get there.
type visit[S any] struct {
	placed bitset
	state  S
	last   int
	parent *visit[S]
}

// path returns the events that lead to v, in order.
func (v *visit[S]) path() []int {
	var path []int
	for ; v.parent != nil; v = v.parent {
		path = append(path, v.last)
	}
	slices.Reverse(path)
	return path
}

// A mismatch is a shortest illegal prefix of a linearization; its last event has the wrong result.
type mismatch[R any] struct {
	path     []int
	expected R
}

func (w *walk[S, A, R]) run(initial S) (*mismatch[R], error) {
	type key struct {
		placed string
		hash   uint64
	}
	visited := 0
	seen := map[key][]S{}
	for level := []*visit[S]{{placed: newBitset(len(w.events)), state: initial}}; len(level) > 0; {
		if len(level) == 1 {
			w.cuts = append(w.cuts, level[0])
		}
		var next []*visit[S]
		clear(seen)
		for _, v := range level {
			for i := range w.events {
				if !w.order.enabled(i, v.placed) {
					continue
				}
				e := &w.events[i]
				state, expected, err := w.spec.Apply(v.state, e.Op, e.Arg)
				if err != nil {
					return nil, err
				}
				if !equal(expected, e.Result) {
					return &mismatch[R]{path: append(v.path(), i), expected: expected}, nil
				}
				placed := slices.Clone(v.placed)
				placed.flip(i)
				k := key{string(placed), w.spec.Hash(state)}
				if slices.ContainsFunc(seen[k], func(s S) bool { return w.spec.Equal(s, state) }) {
					continue
				}
				if visited++; visited > w.budget {
					return nil, fmt.Errorf("%w of %d states, on %d events: order more of them or raise the budget", ErrBudget, w.budget, len(w.events))
				}
				seen[k] = append(seen[k], state)
				next = append(next, &visit[S]{placed: placed, state: state, last: i, parent: v})
			}
		}
		level = next
	}
	return nil, nil
}

func (w *walk[S, A, R]) violation(bad *mismatch[R], text func(i int) TextEvent) *Violation {
	v := &Violation{Rule: RuleLegal, Detail: "the order allows a linearization that the " + w.spec.Name() + " specification forbids"}
	for _, i := range bad.path {
		v.Linearization = append(v.Linearization, text(i))
	}
	last := w.events[bad.path[len(bad.path)-1]]
	v.Events = []TextEvent{v.Linearization[len(bad.path)-1]}
	_, v.Expected = w.spec.Describe(last.Op, last.Arg, bad.expected)
	v.Actual = v.Events[0].Result
	return v
}

package abshist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// RuleLinearizable is the rule for a recorded history: some linearization meets the specification.
const RuleLinearizable Rule = "linearizability"

// ErrUnknown is wrapped by the error of a check that found neither a linearization nor a violation.
// The error also wraps the reason, where that is [ErrBudget] or a context's error.
var ErrUnknown = errors.New("abshist: the verdict is unknown")

// An unknownError is ErrUnknown with a reason. It reads as the reason alone.
type unknownError struct{ reason error }

func (e unknownError) Error() string   { return e.reason.Error() }
func (e unknownError) Unwrap() []error { return []error{ErrUnknown, e.reason} }

// CheckSome checks that the recorded history h is linearizable: that some total order of its
// events, consistent with real time, is legal under spec. An uncompleted event may take effect, with
// any result, or not at all. There are three answers:
//
//   - Linearizable: a nil error and a witness, which lists in a legal order every completed event,
//     and the uncompleted ones that take effect.
//   - Not linearizable: a [*Violation] whose Events show why.
//   - Unknown: an error that wraps [ErrUnknown], because ctx or the budget ran out.
//
// Any other error means that h is no recorded history of spec.
//
// It takes O(n log n) time for [SetSpec], and for [QueueSpec] if no value is enqueued twice.
// Otherwise it searches, and may visit budget (set of events, state) pairs on top of one for each
// event. A budget below 1 means [DefaultBudget].
func CheckSome[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], budget int) (witness []EventID, err error) {
	if spec == nil || h == nil {
		panic("abshist: CheckSome: the specification or the history is nil; pass both")
	}
	events, err := recordedEvents(spec, h)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, unknownError{err}
	}
	var found ruling
	limit := newAllowance(ctx, budget, len(events))
	if provided, ok := spec.(decider[A, R]); ok {
		found, err = provided.decide(limit, events)
	} else {
		found, err = decideBySearch(limit, spec, events)
	}
	if err != nil {
		return nil, err
	}
	if found.fault != nil {
		return nil, recordedViolation(ctx, spec, h, events, found)
	}
	witness = make([]EventID, len(found.order))
	for k, i := range found.order {
		witness[k] = events[i].ID
	}
	return witness, nil
}

// A decider is a specification that knows a better way than the plain search.
type decider[A, R any] interface {
	// decide takes events in order of start, all with operations of the specification.
	decide(limit *allowance, events []Event[A, R]) (ruling, error)
}

// A ruling is a verdict on a list of events, which it names by index.
type ruling struct {
	// order is the witness if fault is nil. Otherwise it is nil, or a longest legal order followed
	// by the event that does not fit.
	order []int
	// fault lists the events that show a violation, and detail says how. Unless order is set, they
	// are a history that is itself not linearizable.
	fault  []int
	detail string
}

// recordedEvents validates h, and returns its events in order of start. It may share h's memory.
func recordedEvents[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R]) ([]Event[A, R], error) {
	if len(h.Edges) > 0 {
		return nil, errors.New("abshist: a recorded history has no edges; check an abstract history with CheckEvery")
	}
	ids := make([]EventID, len(h.Events))
	known := map[Op]bool{}
	for i, e := range h.Events {
		if err := checkTicks(e.Start, e.End); err != nil {
			return nil, fmt.Errorf("abshist: event #%d: %w", e.ID, err)
		}
		if !known[e.Op] {
			if _, _, err := spec.Apply(spec.Init(), e.Op, e.Arg); err != nil {
				return nil, err
			}
			known[e.Op] = true
		}
		ids[i] = e.ID
	}
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			return nil, fmt.Errorf("abshist: two events have the identifier %d", ids[i])
		}
	}
	if slices.IsSortedFunc(h.Events, compareStarts) {
		return h.Events, nil
	}
	return pickEvents(h.Events, indexesOf(sortByTick(len(h.Events), func(i int) uint64 { return h.Events[i].Start }))), nil
}

func compareStarts[A, R any](a, b Event[A, R]) int { return cmp.Compare(a.Start, b.Start) }

// endOfTime is later than every tick.
const endOfTime = math.MaxUint64

func checkTicks(start, end uint64) error {
	switch {
	case start == endOfTime || end == endOfTime:
		return errors.New("a tick must be less than 2^64-1")
	case end != 0 && end < start:
		return fmt.Errorf("it ends at tick %d, before it starts at tick %d", end, start)
	}
	return nil
}

// deadline returns the last tick at which e can take effect.
func (e *Event[A, R]) deadline() uint64 {
	if e.End == 0 {
		return endOfTime
	}
	return e.End
}

func pickEvents[A, R any](events []Event[A, R], indexes []int) []Event[A, R] {
	picked := make([]Event[A, R], len(indexes))
	for k, i := range indexes {
		picked[k] = events[i]
	}
	return picked
}

// An allowance is the time and the states that a check has left.
type allowance struct {
	ctx    context.Context
	budget int
	left   int64
	steps  uint
}

func newAllowance(ctx context.Context, budget, events int) *allowance {
	if budget < 1 {
		budget = DefaultBudget
	}
	return &allowance{ctx: ctx, budget: budget, left: min(int64(budget), math.MaxInt64/2) + int64(events)}
}

// spend takes states from the budget, and now and then looks at the context.
func (a *allowance) spend(states int) error {
	if a.left -= int64(states); a.left < 0 {
		return unknownError{fmt.Errorf("%w of %d states: raise it, or record fewer calls that overlap", ErrBudget, a.budget)}
	}
	if a.steps++; a.steps%64 == 0 && a.ctx.Err() != nil {
		return unknownError{a.ctx.Err()}
	}
	return nil
}

// numbering gives each distinct value a number, counting from 0. Unlike a map, it finds NaN again.
type numbering[V comparable] struct {
	plain map[V]int
	nans  []V // numbered in nanID
	nanID []int
}

func (n *numbering[V]) count() int { return len(n.plain) + len(n.nans) }

func (n *numbering[V]) of(v V) int {
	if holdsNaN(v) {
		if i := slices.IndexFunc(n.nans, func(x V) bool { return equal(x, v) }); i >= 0 {
			return n.nanID[i]
		}
		n.nanID, n.nans = append(n.nanID, n.count()), append(n.nans, v)
		return n.count() - 1
	}
	id, ok := n.plain[v]
	if !ok {
		if n.plain == nil {
			n.plain = map[V]int{}
		}
		id = n.count()
		n.plain[v] = id
	}
	return id
}

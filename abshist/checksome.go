package abshist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// RuleLinearizable is the rule for a recorded history: some linearization meets the specification.
const RuleLinearizable Rule = "linearizability"

// ErrUnknown is wrapped by the error of a check that found neither a linearization nor a violation.
// The error also wraps the reason, where that is [ErrBudget] or a context's error.
var ErrUnknown error = verdict.UnknownError{}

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
// It takes O(n log n) time for [SetSpec]; and, if no value is added or written twice, for [QueueSpec],
// [StackSpec] and the reads and writes of a register or map. Otherwise it searches, which for a queue or
// a stack with few clients still takes about linear time. A search may visit budget (set of events,
// state) pairs on top of one for each event, and earns some back as it gets further.
// Each key has its own budget. A budget below 1 means [DefaultBudget].
func CheckSome[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], budget int) (witness []EventID, err error) {
	if spec == nil || h == nil {
		panic("abshist: CheckSome: the specification or the history is nil; pass both")
	}
	events, err := recordedEvents(spec, h)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, verdict.Unknown(err)
	}
	found, err := decide(verdict.NewAllowance(ctx, orDefault(budget), len(events)), spec, events)
	if err != nil {
		return nil, err
	}
	if found.Fault != nil {
		return nil, recordedViolation(ctx, spec, h, events, found, orDefault(budget))
	}
	witness = make([]EventID, len(found.Order))
	for k, i := range found.Order {
		witness[k] = events[i].ID
	}
	return witness, nil
}

// recordedEvents validates h, and returns its events in order of start. It may share h's memory.
func recordedEvents[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R]) ([]Event[A, R], error) {
	if len(h.Edges) > 0 {
		return nil, errors.New("abshist: a recorded history has no edges; check an abstract history with CheckEvery")
	}
	known := make([]Op, 0, 16) // the first few operations; no provided specification has more
	inOrder := true
	for i := range h.Events {
		e := &h.Events[i]
		inOrder = inOrder && (i == 0 || h.Events[i-1].Start <= e.Start)
		if err := ticks.Check(e.Start, e.End); err != nil {
			return nil, fmt.Errorf("abshist: event #%d: %w", e.ID, err)
		}
		if err := checkEnd(e); err != nil {
			return nil, err
		}
		if len(known) < cap(known) && !slices.Contains(known, e.Op) {
			if _, _, err := spec.Apply(spec.Init(), e.Op, e.Arg); errors.As(err, new(unknownOpError)) {
				return nil, err
			}
			known = append(known, e.Op)
		}
	}
	if err := distinctIDs(h.Events); err != nil {
		return nil, err
	}
	if inOrder {
		return h.Events, nil
	}
	return pickEvents(h.Events, ticks.Indexes(ticks.Sort(len(h.Events), func(i int) uint64 { return h.Events[i].Start }))), nil
}

// checkEnd refuses an event whose result would go unchecked.
func checkEnd[A any, R comparable](e *Event[A, R]) error {
	if e.End == 0 && e.Result != *new(R) {
		return fmt.Errorf("abshist: event #%d has a result but End is 0, which means uncompleted; ticks start at 1", e.ID)
	}
	return nil
}

func distinctIDs[A, R any](events []Event[A, R]) error {
	ascending := true
	for i := 1; i < len(events) && ascending; i++ {
		ascending = events[i-1].ID < events[i].ID
	}
	if ascending {
		return nil
	}
	ids := make([]EventID, len(events))
	for i := range events {
		ids[i] = events[i].ID
	}
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			return fmt.Errorf("abshist: two events have the identifier %d", ids[i])
		}
	}
	return nil
}

func compareStarts[A, R any](a, b Event[A, R]) int { return cmp.Compare(a.Start, b.Start) }

func pickEvents[A, R any](events []Event[A, R], indexes []int) []Event[A, R] {
	picked := make([]Event[A, R], len(indexes))
	for k, i := range indexes {
		picked[k] = events[i]
	}
	return picked
}

// recordedViolation turns a ruling on the events of h into a report.
func recordedViolation[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], events []Event[A, R], found verdict.Ruling, budget int) *Violation {
	describe := describer[A, R](spec.Describe)
	v := &Violation{Rule: RuleLinearizable, Detail: found.Detail, Trace: traceOf(spec, h)}
	v.Trace.Violation = v
	slices.Sort(found.Fault)
	fault := pickEvents(events, slices.Compact(found.Fault))
	for _, e := range fault {
		v.Events = append(v.Events, describe.event(e))
	}
	illegal := pickEvents(events, found.Order)
	if found.Order == nil {
		if !found.Whole {
			return v
		}
		order := verdict.Illustrate(ctx, modelOf(spec), modelEvents(fault))
		if order == nil {
			return v
		}
		illegal = pickEvents(fault, order)
	}
	last := illegal[len(illegal)-1]
	machine, state := modelOf(spec), spec.Init()
	for _, e := range modelEvents(illegal[:len(illegal)-1]) {
		state, _, _ = model.Step(machine, state, &e)
	}
	v.Linearization = mapped(illegal, describe.event)
	_, v.Actual = spec.Describe(last.Op, last.Arg, last.Result)
	_, due, refusal := spec.Apply(state, last.Op, last.Arg)
	if found.Order == nil && len(fault) < len(events) && (refusal != nil || !mayReturn(ctx, spec, events, last, due, budget)) {
		return v // that is due only without the calls that were left out
	}
	if v.expects = true; refusal != nil {
		v.Expected = "a refusal (" + refusal.Error() + ")"
	} else {
		_, v.Expected = spec.Describe(last.Op, last.Arg, due)
	}
	return v
}

// mayReturn reports whether the history is known to be legal until one of its calls ends, if that call has
// the given result.
func mayReturn[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], events []Event[A, R], call Event[A, R], result R, budget int) bool {
	sofar := until(events, call.End)
	sofar[slices.IndexFunc(sofar, func(e Event[A, R]) bool { return e.ID == call.ID })].Result = result
	found, err := decide(verdict.NewAllowance(ctx, min(budget, DefaultBudget), len(sofar)), spec, sofar)
	return err == nil && found.Fault == nil
}

// until returns the events as they stood at a tick.
func until[A, R any](events []Event[A, R], tick uint64) []Event[A, R] {
	sofar := make([]Event[A, R], 0, len(events))
	for _, e := range events {
		if e.End > tick {
			e.End, e.Result = 0, *new(R)
		}
		if e.Start <= tick {
			sofar = append(sofar, e)
		}
	}
	return sofar
}

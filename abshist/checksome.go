package abshist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
	"github.com/commitpoint/commitpoint/abshist/internal/verdict"
)

// RuleLinearizable is the rule for a recorded history: some linearization meets the specification.
const RuleLinearizable Rule = "linearizability"

// ErrUnknown is wrapped by the error of a check that found neither a linearization nor a violation.
// The error also wraps the reason, where that is [ErrBudget] or a context's error.
var ErrUnknown = verdict.ErrUnknown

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
		return nil, verdict.Unknown(err)
	}
	var found verdict.Ruling
	limit := verdict.NewAllowance(ctx, orDefault(budget), len(events))
	if provided, ok := spec.(decider[A, R]); ok {
		found, err = provided.decide(limit, events)
	} else if keyed, ok := spec.(Keyed[A]); ok {
		found, err = verdict.ByKey(limit, modelEvents(events), func(i int) string { return keyed.Key(events[i].Op, events[i].Arg) },
			func(part []model.Event[A, R]) (verdict.Ruling, error) {
				return verdict.Search(limit, modelOf(spec), part)
			})
	} else {
		found, err = verdict.Search(limit, modelOf(spec), modelEvents(events))
	}
	if err != nil {
		return nil, err
	}
	if found.Fault != nil {
		return nil, recordedViolation(ctx, spec, h, events, found)
	}
	witness = make([]EventID, len(found.Order))
	for k, i := range found.Order {
		witness[k] = events[i].ID
	}
	return witness, nil
}

// A decider is a specification that knows a better way than the plain search.
type decider[A, R any] interface {
	// decide takes events in order of start, all with operations of the specification.
	decide(limit *verdict.Allowance, events []Event[A, R]) (verdict.Ruling, error)
}

func (s listSpec[V]) decide(limit *verdict.Allowance, events []Event[V, Maybe[V]]) (verdict.Ruling, error) {
	list := make([]model.Event[V, model.Maybe[V]], len(events))
	for i := range events {
		e := &events[i]
		list[i] = model.Event[V, model.Maybe[V]]{Op: string(e.Op), Arg: e.Arg, Result: model.Maybe[V](e.Result), Start: e.Start, End: e.End}
	}
	if s.newestFirst {
		return verdict.Stack(limit, list)
	}
	return verdict.Queue(limit, list)
}

func (s boundedSpec[V]) decide(limit *verdict.Allowance, events []Event[V, Maybe[V]]) (verdict.Ruling, error) {
	if !s.declared.Loose {
		return verdict.Search(limit, modelOf(s), modelEvents(events))
	}
	list := modelEvents(events)
	if found := verdict.Refusals(list, s.declared.Capacity, func(i int) bool { return list[i].Result.OK }); found.Fault != nil {
		return found, nil
	}
	return verdict.Search(limit, modelOf(anyRefusal[V]{s}), list)
}

type anyRefusal[V comparable] struct{ boundedSpec[V] }

func (s anyRefusal[V]) Judge(state []V, op Op, arg V, result Maybe[V]) ([]V, bool) {
	if op == Enqueue && result.OK {
		return state, true
	}
	next, due, _ := s.Apply(state, op, arg)
	return next, model.Equal(due, result)
}

func (s mapSpec[K, V]) decide(limit *verdict.Allowance, events []Event[MapArg[K, V], Maybe[V]]) (verdict.Ruling, error) {
	return verdict.ByKey(limit, modelEvents(events), func(i int) K { return events[i].Arg.Key },
		func(part []model.Event[MapArg[K, V], Maybe[V]]) (verdict.Ruling, error) {
			return verdict.Search(limit, modelOf(s), part)
		})
}

func (setSpec[K]) decide(limit *verdict.Allowance, events []Event[K, bool]) (verdict.Ruling, error) {
	return verdict.Set(limit, modelEvents(events))
}

func (s registerSpec[V]) decide(limit *verdict.Allowance, events []Event[V, V]) (verdict.Ruling, error) {
	return verdict.Register(limit, modelOf(s), modelEvents(events))
}

// recordedEvents validates h, and returns its events in order of start. It may share h's memory.
func recordedEvents[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R]) ([]Event[A, R], error) {
	if len(h.Edges) > 0 {
		return nil, errors.New("abshist: a recorded history has no edges; check an abstract history with CheckEvery")
	}
	known := map[Op]bool{}
	for i := range h.Events {
		e := &h.Events[i]
		if err := ticks.Check(e.Start, e.End); err != nil {
			return nil, fmt.Errorf("abshist: event #%d: %w", e.ID, err)
		}
		if !known[e.Op] {
			if _, _, err := spec.Apply(spec.Init(), e.Op, e.Arg); errors.As(err, new(unknownOpError)) {
				return nil, err
			}
			known[e.Op] = true
		}
	}
	if err := distinctIDs(h.Events); err != nil {
		return nil, err
	}
	if slices.IsSortedFunc(h.Events, compareStarts) {
		return h.Events, nil
	}
	return pickEvents(h.Events, ticks.Indexes(ticks.Sort(len(h.Events), func(i int) uint64 { return h.Events[i].Start }))), nil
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
func recordedViolation[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], events []Event[A, R], found verdict.Ruling) *Violation {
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
		order := verdict.Illustrate(ctx, modelOf(spec), modelEvents(fault))
		if order == nil {
			return v
		}
		illegal = pickEvents(fault, order)
	}
	state := spec.Init()
	var due R
	for _, e := range illegal {
		_, due, _ = spec.Apply(state, e.Op, e.Arg)
		state, _, _ = model.Step(modelOf(spec), state, &modelEvents([]Event[A, R]{e})[0])
		v.Linearization = append(v.Linearization, describe.event(e))
	}
	last := illegal[len(illegal)-1]
	_, v.Expected = spec.Describe(last.Op, last.Arg, due)
	_, v.Actual = spec.Describe(last.Op, last.Arg, last.Result)
	return v
}

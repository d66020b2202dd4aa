package abshist

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
)

// DefaultBudget is how many (set of events, state) pairs a check may visit unless told otherwise.
const DefaultBudget = 1 << 18

func orDefault(budget int) int {
	if budget < 1 {
		return DefaultBudget
	}
	return budget
}

// ErrBudget is wrapped by the error of a check that gave up. It says nothing about correctness.
var ErrBudget error = model.BudgetError{}

// CheckEvery checks that h is an abstract history of spec: that it is well formed, and that every
// linearization of its completed events is legal. It returns nil, a [*Violation], an error from
// spec, or an error that wraps [ErrBudget] after visiting budget (set of events, state) pairs. A
// budget below 1 means [DefaultBudget].
func CheckEvery[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R], budget int) error {
	return checkEvery(context.Background(), spec, h, budget)
}

// A reader is a specification that knows which events change no state.
type reader[A, R any] interface {
	reads(e *model.Event[A, R]) bool
}

// A matcher is a specification that knows which events do the same.
type matcher[S, A, R any] interface {
	alike(state S, a, b *model.Event[A, R]) bool
}

// checkEvery is CheckEvery, but returns the error of ctx once that is done.
func checkEvery[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], budget int) error {
	for i := range h.Events {
		if err := checkEnd(&h.Events[i]); err != nil {
			return err
		}
	}
	if v := h.malformed(spec.Describe); v != nil {
		return v
	}
	var (
		events = h.Events
		bad    *every.Mismatch[R]
		err    error
	)
	if keyed, ok := spec.(Keyed[A]); ok {
		all := every.ByKey[S, A, R]{Each: modelOf(spec), Key: func(op string, arg A) string { return keyed.Key(Op(op), arg) }}
		sweep := every.Sweep[map[string]S, A, R]{Spec: all, Events: modelEvents(events), Graph: h.graph(), Budget: orDefault(budget)}
		bad, err = sweep.Run(ctx)
	} else {
		sweep := every.Sweep[S, A, R]{Spec: modelOf(spec), Events: modelEvents(events), Graph: h.graph(), Budget: orDefault(budget)}
		if r, ok := spec.(reader[A, R]); ok {
			sweep.Reads = r.reads
		}
		if m, ok := spec.(matcher[S, A, R]); ok {
			sweep.Alike = m.alike
		}
		bad, err = sweep.Run(ctx)
	}
	if bad == nil {
		return err
	}
	describe := describer[A, R](spec.Describe)
	v := &Violation{Rule: RuleLegal, Detail: every.Forbidden(spec.Name()), Trace: traceOf(spec, h)}
	v.Trace.Abstract, v.Trace.Violation = true, v
	for _, i := range bad.Path {
		v.Linearization = append(v.Linearization, describe.event(events[i]))
	}
	last := events[bad.Path[len(bad.Path)-1]]
	v.Events = []TextEvent{describe.event(last)}
	_, v.Expected = spec.Describe(last.Op, last.Arg, bad.Expected)
	v.Actual = v.Events[0].Result
	return v
}

package hunt

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/commitpoint/commitpoint/abshist"
)

// checkStates is the budget of a check that has to search.
const checkStates = 20_000

// checker returns the check of histories against spec, into whose terms translate puts an event.
func checker[S, A any, R comparable](s *subject, spec abshist.Spec[S, A, R], translate func(event) (A, R)) func([]event) error {
	return func(history []event) error {
		events := make([]abshist.Event[A, R], len(history))
		for i, e := range history {
			events[i] = abshist.Event[A, R]{ID: abshist.EventID(e.id), Client: e.client, Op: s.ops[e.op].specOp, Start: e.start, End: e.end}
			arg, result := translate(e)
			if events[i].Arg = arg; e.end != 0 {
				events[i].Result = result
			}
		}
		_, err := abshist.CheckSome(context.Background(), spec, &abshist.History[A, R]{Events: events}, checkStates)
		if v, ok := errors.AsType[*abshist.Violation](err); ok {
			s.reword(v, history, func(e event) string {
				arg, result := translate(e)
				_, text := spec.Describe(s.ops[e.op].specOp, arg, result)
				return text
			})
		}
		return err
	}
}

// reword puts v in the plan's words. The function specText gives a result in the specification's.
func (s *subject) reword(v *abshist.Violation, history []event, specText func(event) string) {
	eventOf := func(t abshist.TextEvent) event {
		return history[slices.IndexFunc(history, func(e event) bool { return e.id == int(t.ID) })]
	}
	for _, events := range [][]abshist.TextEvent{v.Events, v.Linearization} {
		for i, t := range events {
			events[i] = s.textEvent(eventOf(t))
		}
	}
	if len(v.Linearization) == 0 || v.Expected == v.Actual {
		return
	}
	e := eventOf(v.Linearization[len(v.Linearization)-1])
	v.Actual = s.resultText(e.call, e.result)
	n, _ := strconv.Atoi(v.Expected)
	for _, e.result = range []result{{value: n, ok: true}, {}, {value: e.args[1]}} { // all that can have been due
		if specText(e) == v.Expected {
			v.Expected = s.resultText(e.call, e.result)
			return
		}
	}
}

func (s *subject) textEvent(e event) abshist.TextEvent {
	t := abshist.TextEvent{
		ID: abshist.EventID(e.id), Client: e.client, Op: abshist.Op(s.ops[e.op].name), Arg: s.argText(e.call), Start: e.start, End: e.end,
	}
	if e.end != 0 {
		t.Result = s.resultText(e.call, e.result)
	}
	return t
}

// refusal returns the violation in the history of a queue without a bound, if that has refused a value.
func (s *subject) refusal(history []event) error {
	for _, e := range history {
		if s.ops[e.op].role == inserts && e.end != 0 && !e.ok {
			return &abshist.Violation{
				Rule: abshist.RuleLinearizable, Events: []abshist.TextEvent{s.textEvent(e)},
				Detail: "an enqueue is refused, though the queue has no bound; if it has one, set Capacity",
			}
		}
	}
	return nil
}

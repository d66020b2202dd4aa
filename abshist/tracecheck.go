package abshist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/history/format"
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// Check gives the verdict on a trace, with the three answers of [CheckSome]. It knows the provided
// specifications by name, and tells values apart by their text.
//
// A violation that the trace already holds is the answer, unless its rule is [RuleUndecided].
// Otherwise a recorded trace gets [CheckSome]. An abstract one gets [CheckEvery], and has no witness;
// its verdict is unknown if events have retired, or if its text cannot stand for its values.
//
// If the trace does not state how its keys are ordered, each usual order is tried: one that makes it
// legal is enough, and [Trace.Decide] says which that was.
//
// Check does not change t. A new violation has a Trace of its own.
func (t *Trace) Check(ctx context.Context, budget int) (witness []EventID, err error) {
	pass, err := t.Decide(ctx, budget)
	return pass.Witness, err
}

// A Pass is the verdict on a trace that is legal.
type Pass struct {
	// Witness lists the events of a recorded trace in a legal order.
	Witness []EventID
	// Assumptions says, a sentence each, what the verdict rests on that the trace does not state.
	Assumptions []string
}

// Decide is [Trace.Check], and also says what a pass rests on.
func (t *Trace) Decide(ctx context.Context, budget int) (Pass, error) {
	c := &textCheck{ctx: ctx, trace: t, budget: budget}
	witness, err := c.run()
	if err != nil {
		return Pass{}, err
	}
	return Pass{Witness: witness, Assumptions: c.assumptions}, nil
}

func (c *textCheck) run() (witness []EventID, err error) {
	t := c.trace
	if v := t.Violation; v != nil && strings.EqualFold(string(v.Rule), string(RuleUndecided)) {
		return nil, verdict.Unknown(errors.Join(errors.New("abshist: the monitor could not finish its check"), v.cause))
	} else if v != nil {
		return nil, v
	}
	if t.Abstract {
		if v := t.malformed(describeText); v != nil {
			t.adopt(v)
			return nil, v
		}
	}
	if t.Retired > 0 {
		return nil, unknownf("the history is a window without its %d retired events, so it cannot be checked from the start; it holds no violation", t.Retired)
	}
	check := c.method()
	if check == nil || t.source.OwnSpec {
		return nil, t.unknownSpec()
	}
	if c.events, err = t.canonicalEvents(); err != nil && (t.Spec == "map" || t.Spec == model.OrderedMap) {
		return nil, t.unknownSpec() // a user's own, from before the name was taken
	} else if err != nil {
		return nil, err
	}
	if witness, err = check(); t.Abstract {
		err = c.abstractVerdict(err)
	}
	if v, ok := errors.AsType[*Violation](err); ok {
		t.restoreText(v)
	}
	return witness, err
}

// method returns the check of the trace's specification, or nil.
func (c *textCheck) method() func() ([]EventID, error) {
	return map[string]func() ([]EventID, error){
		"queue": c.queue, "stack": c.stack, "set": c.set, "map": c.keyValue, model.OrderedMap: c.orderedMap, "register": c.register,
	}[c.trace.Spec]
}

func (t *Trace) unknownSpec() error {
	return unknownf("the specification %s is not the provided queue, stack, set, register, map (from version 2 of the format) or orderedmap (from version 3); check it in Go, with its Spec", format.Excerpt(t.Spec))
}

func unknownf(reason string, args ...any) error {
	return verdict.Unknown(fmt.Errorf("abshist: "+reason, args...))
}

// adopt gives v a copy of t as its trace.
func (t *Trace) adopt(v *Violation) {
	own := *t
	var room []TextEvent
	if v.Trace != nil {
		room = v.Trace.Events[:0] // a check's copy, which may be long
	}
	own.Events, own.Edges = append(room, t.Events...), slices.Clone(t.Edges)
	v.Trace, own.Violation = &own, v
	v.footers = append(v.footers, t.source.Warnings...)
}

// canonicalEvents returns t's events in the words of its specification. They are t's own if they need
// no change, as those of a file do not.
func (t *Trace) canonicalEvents() ([]TextEvent, error) {
	events, own := t.Events, true
	for i := range t.Events {
		e := storedEvent(t.Events[i])
		if !e.Completed() && e.Result != "" {
			return nil, fmt.Errorf("abshist: event #%d has a result but End is 0, which means uncompleted; ticks start at 1", e.ID)
		}
		if err := format.Canonical(t.Spec, &e); err != nil {
			return nil, fmt.Errorf("abshist: event #%d: %w", e.ID, err)
		}
		if Op(e.Op) != events[i].Op || e.Result != events[i].Result {
			if own {
				events, own = slices.Clone(events), false
			}
			events[i] = loadedEvent(e)
		}
	}
	return events, nil
}

// A textCheck is one check of a trace. It has a method for each provided specification.
type textCheck struct {
	ctx    context.Context
	trace  *Trace
	events []TextEvent // canonical
	budget int

	assumptions []string // of a pass
}

func (c *textCheck) has(is func(TextEvent) bool) bool { return slices.ContainsFunc(c.events, is) }

// checkTyped is checkEvents on the arguments and results that typed makes of the text.
func checkTyped[S, A any, R comparable](c *textCheck, spec Spec[S, A, R], typed func(TextEvent) (A, R)) ([]EventID, error) {
	events := make([]Event[A, R], len(c.events))
	for i, e := range c.events {
		arg, result := typed(e)
		if events[i] = (Event[A, R]{ID: e.ID, Op: e.Op, Arg: arg, Start: e.Start, End: e.End}); e.Completed() {
			events[i].Result = result
		}
	}
	return checkEvents(c, spec, events)
}

func checkEvents[S, A any, R comparable](c *textCheck, spec Spec[S, A, R], events []Event[A, R]) ([]EventID, error) {
	h := &History[A, R]{Events: events, Edges: c.trace.Edges}
	if c.trace.Abstract {
		err := checkEvery(c.ctx, spec, h, c.budget)
		if errors.Is(err, ErrBudget) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
			err = verdict.Unknown(err)
		}
		return nil, err
	}
	return CheckSome(c.ctx, spec, h, c.budget)
}

// restoreText makes a violation that was found in a typed copy of t cite t's own events.
func (t *Trace) restoreText(v *Violation) {
	index := map[EventID]int{}
	for _, list := range [][]TextEvent{v.Events, v.Linearization} {
		for _, e := range list {
			index[e.ID] = 0
		}
	}
	for i := range t.Events {
		if _, cited := index[t.Events[i].ID]; cited {
			index[t.Events[i].ID] = i
		}
	}
	for _, list := range [][]TextEvent{v.Events, v.Linearization} {
		for k, e := range list {
			list[k] = t.Events[index[e.ID]]
		}
	}
	if n := len(v.Linearization); n > 0 {
		last := v.Linearization[n-1]
		if v.Actual = last.Result; last.Op == Enqueue && (v.expects || t.Abstract) {
			v.Expected, v.Actual = cmp.Or(v.Expected, "no refusal"), cmp.Or(v.Actual, "no refusal")
		}
	}
	t.adopt(v)
}

// abstractVerdict takes what CheckEvery found in the text of t, and makes it unknown where the text may
// mislead. A monitor cuts long values short, which can make two values one, and it compares keys
// with the structure's own function, which can have any order and make one key of two texts.
func (c *textCheck) abstractVerdict(found error) error {
	_, violated := errors.AsType[*Violation](found)
	if found != nil && !violated {
		return found
	}
	isCut := func(text string) bool { return strings.HasSuffix(text, "...") }
	for _, e := range c.events {
		if parts, _ := model.Split(make([]string, 0, 3), e.Arg); isCut(e.Arg) || slices.ContainsFunc(parts, isCut) {
			return unknownf("the value of event #%d may have been cut short, so its text may stand for several values", e.ID)
		}
	}
	t := c.trace
	if violated && (t.Spec == "set" || t.Spec == model.OrderedMap) && t.terms.Order == (model.KeyOrder{}) && len(c.keys()) > 1 {
		return unknownf("the history is illegal if keys with different texts differ and are in a usual order, but the file does not say which keys the structure takes for equal, or for less; %s", stateOrder)
	}
	return found
}

// maybeOf returns the result of a call that may find a value.
func maybeOf(result string) Maybe[plainText] {
	if result == "" || result == model.Empty {
		return Maybe[plainText]{}
	}
	return Some(plainText(result))
}

// partsOf returns the parts of a canonical argument that has several.
func partsOf(arg string) (first, middle, last plainText) {
	parts, _ := model.Split(make([]string, 0, 3), arg)
	return plainText(parts[0]), plainText(parts[1]), plainText(parts[len(parts)-1])
}

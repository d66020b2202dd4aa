package abshist

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/format"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/verdict"
)

// Check gives the verdict on a trace, with the three answers of [CheckSome]. It knows the provided
// specifications by name, and tells values apart by their text.
//
// A violation that the trace already holds is the answer, unless its rule is [RuleUndecided].
// Otherwise a recorded trace gets [CheckSome]. An abstract one gets [CheckEvery], and has no witness;
// its verdict is unknown if events have retired, or if its text cannot stand for its values.
//
// Check does not change t. A new violation has a Trace of its own.
func (t *Trace) Check(ctx context.Context, budget int) (witness []EventID, err error) {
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
	switch {
	case t.Retired > 0:
		return nil, unknownf("the history is a window without its %d retired events, so it cannot be checked from the start; it holds no violation", t.Retired)
	case t.Spec == "queue":
		return checkAsText(ctx, t, QueueSpec[string](), budget, maybeOfText)
	case t.Spec == "stack":
		return checkAsText(ctx, t, StackSpec[string](), budget, maybeOfText)
	case t.Spec == "set":
		return checkAsText(ctx, t, SetSpec[string](), budget, func(e TextEvent) (string, bool) { return e.Arg, e.Result == "true" })
	case t.Spec == "register":
		return t.checkRegister(ctx, budget)
	}
	return nil, unknownf("the specification %s is not queue, stack, set or register; check it in Go, with its Spec", format.Excerpt(t.Spec))
}

func unknownf(reason string, args ...any) error {
	return verdict.Unknown(fmt.Errorf("abshist: "+reason, args...))
}

// adopt gives v a copy of t as its trace.
func (t *Trace) adopt(v *Violation) {
	own := *t
	own.Events, own.Edges = slices.Clone(t.Events), slices.Clone(t.Edges)
	v.Trace, own.Violation = &own, v
	v.footers = append(v.footers, t.source.Warnings...)
}

func maybeOfText(e TextEvent) (string, Maybe[string]) {
	if e.Result == "" || e.Result == model.Empty {
		return e.Arg, Maybe[string]{}
	}
	return e.Arg, Some(e.Result)
}

// checkRegister has to recognise the initial value, whose type the trace does not name.
func (t *Trace) checkRegister(ctx context.Context, budget int) ([]EventID, error) {
	zero := ""
	for _, e := range t.Events {
		if value := e.Arg + e.Result; value != zero && isZeroText(value) {
			if zero != "" {
				return nil, unknownf("the register could start at %s or at %s; check it in Go, with its type", format.Excerpt(zero), format.Excerpt(value))
			}
			zero = value
		}
	}
	typed := func(text string) string {
		if text == zero {
			return ""
		}
		return text
	}
	witness, err := checkAsText(ctx, t, RegisterSpec[string](), budget, func(e TextEvent) (string, string) { return typed(e.Arg), typed(e.Result) })
	if v, ok := errors.AsType[*Violation](err); ok && v.Expected == "" && v.Actual != "" {
		v.Expected = "the initial value"
	}
	return witness, err
}

// isZeroText reports whether text is that of some type's zero value.
func isZeroText(text string) bool {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("{}[] ", r) }) {
		if !slices.Contains([]string{"0", `""`, "false", "nil", "(0+0i)"}, part) {
			return false
		}
	}
	return text != ""
}

// checkAsText checks t against a provided specification of strings. typed returns an event's
// argument and result in the form that the specification takes.
func checkAsText[S any, R comparable](ctx context.Context, t *Trace, spec Spec[S, string, R], budget int, typed func(TextEvent) (string, R)) (witness []EventID, err error) {
	h := &History[string, R]{Events: make([]Event[string, R], len(t.Events)), Edges: t.Edges}
	for i := range t.Events {
		stored := storedEvent(t.Events[i])
		if err := format.Canonical(t.Spec, &stored); err != nil {
			return nil, fmt.Errorf("abshist: event #%d: %w", stored.ID, err)
		}
		e := loadedEvent(stored)
		arg, result := typed(e)
		h.Events[i] = Event[string, R]{ID: e.ID, Op: e.Op, Arg: arg, Result: result, Start: e.Start, End: e.End}
	}
	if !t.Abstract {
		witness, err = CheckSome(ctx, spec, h, budget)
	} else {
		err = t.abstractVerdict(CheckEvery(interruptible[S, string, R]{spec, ctx}, h, budget))
	}
	if v, ok := errors.AsType[*Violation](err); ok {
		t.restoreText(v)
	}
	return witness, err
}

// restoreText rewrites a violation that was found with a specification of strings, which has quoted
// every value once more.
func (t *Trace) restoreText(v *Violation) {
	index := make(map[EventID]int, len(t.Events))
	for i, e := range t.Events {
		index[e.ID] = i
	}
	for _, list := range [][]TextEvent{v.Events, v.Linearization} {
		for k, e := range list {
			list[k] = t.Events[index[e.ID]]
		}
	}
	for _, text := range []*string{&v.Expected, &v.Actual} {
		if unquoted, err := strconv.Unquote(*text); err == nil {
			*text = unquoted
		}
	}
	if n := len(v.Linearization); n > 0 {
		v.Actual = v.Linearization[n-1].Result
	}
	t.adopt(v)
}

// abstractVerdict takes what CheckEvery found in the text of t, and makes it unknown where the text may
// mislead. A monitor cuts long values short, which can make two values one, and it compares a set's keys
// with the set's own function, which can make one key of two texts.
func (t *Trace) abstractVerdict(found error) error {
	if errors.Is(found, ErrBudget) {
		return verdict.Unknown(found)
	}
	_, violated := errors.AsType[*Violation](found)
	if found != nil && !violated {
		return found
	}
	for _, e := range t.Events {
		switch {
		case strings.HasSuffix(e.Arg, "..."):
			return unknownf("the value of event #%d may have been cut short, so its text may stand for several values", e.ID)
		case violated && t.Spec == "set" && e.Arg != t.Events[0].Arg:
			return unknownf("the history is illegal if keys with different texts differ, but the file cannot say which keys the set takes for equal")
		}
	}
	return found
}

// An interruptible is a specification that fails once its context is done.
type interruptible[S, A any, R comparable] struct {
	Spec[S, A, R]
	ctx context.Context
}

func (s interruptible[S, A, R]) Apply(state S, op Op, arg A) (next S, result R, err error) {
	if err := s.ctx.Err(); err != nil {
		return next, result, verdict.Unknown(err)
	}
	return s.Spec.Apply(state, op, arg)
}

package abshist

import (
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A TextEvent is an event whose argument and result are text, with "" for none.
type TextEvent = Event[string, string]

// A Trace is a history with its values as text: what reports, files and pictures hold.
type Trace struct {
	History[string, string]

	// Spec is the name of the specification.
	Spec string
	// Abstract is true if every linearization should be legal, and false for a recorded history,
	// of which some linearization should be.
	Abstract bool
	// Retired counts the events that a monitor had checked and let go. They are not in the trace.
	Retired uint64
	// Violation is what a check found, or nil.
	Violation *Violation
}

// Terms returns in words what t declares about its specification besides the name, such as
// "capacity 8" or "initial value 5". It is "" if that is nothing.
func (t *Trace) Terms() string {
	switch {
	case t.terms.Loose:
		return fmt.Sprintf("loose capacity %d", t.terms.Capacity)
	case t.terms.Capacity > 0:
		return fmt.Sprintf("capacity %d", t.terms.Capacity)
	case t.terms.Initial != "":
		return "initial value " + t.terms.Initial
	case t.terms.Order != (model.KeyOrder{}):
		return "keys ordered " + textual.Words(t.terms.Order)
	}
	return ""
}

// A describer is the Describe method of a Spec.
type describer[A, R any] func(op Op, arg A, result R) (argText, resultText string)

// describeAny is the describer for a history without a specification.
func describeAny[A, R any](_ Op, arg A, result R) (argText, resultText string) {
	return shallow.Brief(&arg), shallow.Brief(&result)
}

func (d describer[A, R]) event(e Event[A, R]) TextEvent {
	t := TextEvent{ID: e.ID, Client: e.Client, Op: e.Op, Start: e.Start, End: e.End, Site: e.Site}
	t.Arg, t.Result = d(e.Op, e.Arg, e.Result)
	if !e.Completed() {
		t.Result = ""
	}
	return t
}

func (d describer[A, R]) trace(spec string, h *History[A, R]) *Trace {
	t := &Trace{Spec: spec}
	t.Events = make([]TextEvent, len(h.Events))
	for i, e := range h.Events {
		t.Events[i] = d.event(e)
	}
	t.Edges = slices.Clone(h.Edges)
	return t
}

// traceOf returns h as text, with the name and the terms of its specification.
func traceOf[S, A any, R comparable](spec Spec[S, A, R], h *History[A, R]) *Trace {
	t := describer[A, R](spec.Describe).trace(spec.Name(), h)
	if declares, ok := spec.(interface{ terms() model.Terms }); ok {
		t.terms = declares.terms()
	}
	return t
}

// describeText is the describer for a history that is text already.
func describeText(_ Op, arg, result string) (argText, resultText string) { return arg, result }

// mapped returns f of each element of list, and nil for none.
func mapped[From, To any](list []From, f func(From) To) []To {
	result := slices.Grow([]To(nil), len(list))
	for _, x := range list {
		result = append(result, f(x))
	}
	return result
}

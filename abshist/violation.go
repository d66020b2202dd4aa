package abshist

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
)

// A Rule names what a violation broke. A structure may add rules for its own invariants.
type Rule string

// The rules that this package checks.
const (
	RuleWellFormed Rule = "well-formed" // only maximal events are uncompleted; each completes once
	RuleAcyclic    Rule = "acyclic"     // the order has no cycle
	RuleLegal      Rule = "INV_LIN"     // every linearization meets the specification
	RuleOrder      Rule = "INV_ORD"     // operations that change the state are ordered as it requires
	RuleCapacity   Rule = "capacity"    // in no linearization does a bounded queue hold more than its capacity
	RuleResult     Rule = "result"      // a call returns the result that it committed
	RuleRetired    Rule = "retired"     // no commitment reaches back to an event that was let go
	RuleUndecided  Rule = "undecided"   // the check could not finish; see Unwrap
)

// A Violation reports a broken rule. Its Error method returns the whole report.
type Violation struct {
	Rule   Rule
	Detail string      // what went wrong, in a sentence
	Events []TextEvent // the events at fault

	// Cycle, if there is one, lists events of which each precedes the next, and the last the first.
	Cycle []TextEvent

	// Linearization, if there is one, is an order that the history allows, up to the first event
	// with an illegal result. Events that have no bearing on that result may be left out.
	Linearization []TextEvent

	// Expected and Actual are the result that was due and the one that was given. Where
	// Linearization leaves calls of a recorded history out, Expected is set only if it would also be
	// legal with those calls.
	Expected, Actual string

	// Trace is the history in which the violation was found, if it is known.
	Trace *Trace

	// File is where the history was saved, if it was.
	File string

	cause   error
	footers []string // further lines of the report
	expects bool     // CheckSome has set Expected, perhaps to no text
}

// Unwrap returns why a check could not finish, such as [ErrBudget], or nil.
func (v *Violation) Unwrap() error { return v.cause }

// reportLimit is how many events of one list a report prints.
const reportLimit = 24

// Error returns the report, on several lines.
func (v *Violation) Error() string {
	var b strings.Builder
	line := func(s string) { b.WriteString("\n" + plain.Text(s)) }
	list := func(title string, events []TextEvent) {
		if len(events) == 0 {
			return
		}
		line("  " + title)
		if extra := len(events) - reportLimit; extra > 0 {
			line(fmt.Sprintf("    ... %d earlier events", extra))
			events = events[extra:]
		}
		for _, e := range events {
			line(strings.TrimRight(fmt.Sprintf("    %-32s %s", v.label(e), when(e)), " "))
		}
	}
	b.WriteString(plain.Text(fmt.Sprintf("abshist: %s: %s", v.Rule, v.Detail)))
	if len(v.Cycle) == 0 {
		list("events:", v.Events)
	}
	list("cycle (each precedes the next, and the last the first):", v.Cycle)
	list("illegal linearization:", v.Linearization)
	if v.Expected != "" || v.Actual != "" && v.Rule != RuleLinearizable {
		line("  expected " + cmp.Or(v.Expected, "no result") + ", got " + cmp.Or(v.Actual, "no result"))
	}
	for _, footer := range v.footers {
		line("  " + footer)
	}
	return b.String()
}

// label calls e by the name that its file has for it.
func (v *Violation) label(e TextEvent) string {
	if v.Trace == nil {
		return label(e)
	}
	_, call, _ := strings.Cut(label(e), " ")
	return "#" + v.Trace.EventName(e.ID) + " " + call
}

// label returns, for example, "#3 dequeue(): 7".
func label(e TextEvent) string {
	s := fmt.Sprintf("#%d %s(%s)", e.ID, e.Op, e.Arg)
	if e.Result != "" {
		s += ": " + e.Result
	}
	return s
}

func when(e TextEvent) string {
	s := fmt.Sprintf("ticks %d-%d", e.Start, e.End)
	if !e.Completed() {
		s = fmt.Sprintf("since tick %d, uncompleted", e.Start)
	}
	if e.Site != "" {
		s += "  at " + e.Site
	}
	return s
}

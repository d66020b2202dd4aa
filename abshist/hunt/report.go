package hunt

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/internal/replay"
	"github.com/commitpoint/commitpoint/abshist/view"
	"github.com/commitpoint/commitpoint/internal/plain"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// The kinds of failure that hunt finds itself. The explorer adds its own.
const (
	violated = "history that is not linearizable"
	panicked = "panic"
	hung     = "hang"
	raced    = "data race"
)

// A failure is a run that went wrong.
type failure struct {
	kind    string
	plan    plan
	history []event // nil if it is not known
	err     error   // for the kind violated, an *abshist.Violation

	spins       bool             // a goroutine that hangs is not parked
	finding     *explore.Finding // if the explorer can repeat the run
	normalSizes bool             // the explorer was asked for them
}

// Error lets a check pass on a failure of the model.
func (f *failure) Error() string { return f.err.Error() }

// report describes f, which was shrunk from a failure of the plan first.
func (h *hunter) report(f *failure, first plan, searched string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "hunt: found a %s\n%s\n", f.kind, searched)
	title := "plan:"
	if len(f.plan.clients) < len(first.clients) || f.plan.size() < first.size() {
		title = fmt.Sprintf("plan, shrunk from %s and %s:", count(len(first.clients), "client"), count(first.size(), "call"))
	}
	fmt.Fprintf(&b, "\n%s\n%s\n", title, indent(h.planText(f.plan)))
	if len(f.plan.clients) < 2 {
		b.WriteString("One client is enough, so check the adapter too, and that it makes a new, empty structure each time.\n")
	}

	var v *abshist.Violation
	if f.kind == violated {
		v, _ = errors.AsType[*abshist.Violation](f.err)
	}
	if len(f.history) > 0 {
		b.WriteString("\n" + h.timeline(f, v))
	}

	token := h.token(f.plan)
	if found := f.finding; found != nil {
		token += "." + found.Token
		// The finding's report ends with its token, and has the caveats that are among the notes. It may
		// start with what hunt's check has told better.
		text, _, _ := strings.Cut(found.Error(), "\nreplay token: ")
		what := printable(f.err.Error()) + "\n"
		if heading, _, _ := strings.Cut(text, "\n"); f.kind == string(found.Kind) {
			what = heading + "\n" + indent(f.err.Error())
		}
		if _, advice, ok := strings.Cut(text, "\na timer fired early"); ok {
			what += "\na timer fired early" + advice[:strings.Index(advice, "\n")]
		}
		fmt.Fprintf(&b, "\n%s%s\n\nto repeat this run:\n", what, text[strings.LastIndex(text, "\ninterleaving, with "):])
	} else {
		fmt.Fprintf(&b, "\n%s\n\nto run this plan again, many times:\n", printable(f.err.Error()))
	}
	return b.String() + "  " + replay.Command(token, runner(), h.t.Name())
}

// runner returns the command that builds the test as it is built now.
func runner() string {
	command := "go test"
	if abshist.Enabled {
		command = sched.TestCommand()
	}
	if raceDetector {
		command += " -race"
	}
	return command
}

// timeline draws the clients' calls, and of the others those that v names, or all if they are few.
func (h *hunter) timeline(f *failure, v *abshist.Violation) string {
	trace := &abshist.Trace{Spec: h.kind}
	few := len(f.plan.before)+len(f.plan.after) <= 8
	for _, e := range f.history {
		if few || e.client > 0 || e.end == 0 || v != nil && names(v, e.id) {
			trace.Events = append(trace.Events, h.textEvent(e))
		}
	}
	if v != nil {
		trace.Violation = &abshist.Violation{Events: v.Events} // for its marks
	}
	var b strings.Builder
	_ = view.Text(&b, trace) // a strings.Builder takes everything
	text := b.String()
	if v != nil {
		text = strings.TrimSuffix(text, trace.Violation.Error()+"\n")
	}
	return text
}

// names reports whether v has the event among those at fault.
func names(v *abshist.Violation, id int) bool {
	return slices.ContainsFunc(v.Events, func(e abshist.TextEvent) bool { return e.ID == abshist.EventID(id) })
}

// printable returns text with its lines made safe for a terminal.
func printable(text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = plain.Text(line)
	}
	return strings.Join(lines, "\n")
}

func indent(text string) string { return "  " + strings.ReplaceAll(printable(text), "\n", "\n  ") }

// count returns, for example, "1 plan" or "2 plans".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

package explore

import (
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
)

// A Kind says how a run went wrong.
type Kind string

// The kinds of finding.
const (
	Violation  Kind = "violation"        // a monitor reported one
	Failure    Kind = "failure"          // the scenario reported one to its Run
	Panic      Kind = "panic"            // a client, the set-up or a final check panicked
	Deadlock   Kind = "deadlock"         // somebody waits for a lock that nobody can release
	LostWakeUp Kind = "lost wake-up"     // every client that is left is parked in step.Wait
	Livelock   Kind = "livelock"         // the run reached the step limit
	Leak       Kind = "goroutine leak"   // under [WithLeakCheck], a goroutine never ends
	BadBlock   Kind = "bad atomic block" // a watcher's block holds two steps, waits, nests or is left open
)

// A Finding is a run that went wrong. Its Error method returns the whole report.
type Finding struct {
	Kind   Kind
	Client string // who met it; "" for a deadlock, lost wake-up, livelock or leak
	Err    error  // what happened; for a [Violation], the monitor's *abshist.Violation

	Steps       []Step // the clients' interleaving, up to the finding
	Preemptions int
	Token       string // for [Replay]
}

// A Step is one line of an interleaving: a shared-memory step, the start of a recorded call, or a
// number that the schedule chose.
type Step struct {
	Client string
	// Op is the operation of package step, such as "Load". It is "ghost" for an atomic block that
	// holds none, "call" for the start of a call, and for example "chose 1 of 3" for a number. It is
	// "fires early" for a timer that does, and then Client is "the clock".
	Op       string
	Block    bool // it is an atomic block of a watcher
	Preempts bool // the client of the step before could have gone on

	// Where the structure takes the step: the innermost call outside this module's abshist packages,
	// and outside files named ghost.go.
	File string
	Line int
	Func string
}

func (s *Step) label(op string, at site) {
	s.Op, s.File, s.Line, s.Func = op, at.file, at.line, at.function
}

// Unwrap returns f.Err.
func (f *Finding) Unwrap() error { return f.Err }

// Error returns the report: what happened, the interleaving with its calls and values, and the token.
// Long stretches without a switch are folded, unless the environment variable ABSHIST_UNFOLD is set.
func (f *Finding) Error() string {
	var b strings.Builder
	b.WriteString("explore: found a " + string(f.Kind))
	if f.Client != "" {
		b.WriteString(" in " + plain.Text(f.Client))
	}
	story := f.story()
	fmt.Fprintf(&b, "\n%s%s\n", indent(fmt.Sprint(f.Err)), story.caveats)
	b.WriteString(earlyAdvice(f.Steps))
	fmt.Fprintf(&b, "interleaving, with %s:\n", count(f.Preemptions, "preemption"))
	return b.String() + interleaving(story.trace) + "replay token: " + f.Token
}

// indent returns the lines of text indented, and safe for a terminal.
func indent(text string) string {
	lines := strings.Split(strings.ReplaceAll(text, "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = "  " + plain.Text(line)
	}
	return strings.Join(lines, "\n")
}

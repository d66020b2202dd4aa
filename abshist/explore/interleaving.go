package explore

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/commitpoint/commitpoint/internal/plain"
)

// This file prints a trace. A stretch is a run of one client's lines, between two switches.

// unfoldVariable names the environment variable that has a report print every step.
const unfoldVariable = "ABSHIST_UNFOLD"

const (
	stretchHead = 3  // lines that are shown after a switch,
	stretchTail = 6  // before one,
	stretchMore = 6  // and at most in between, of calls and again of contested writes
	leastFold   = 4  // fewer lines than this are not worth folding
	endRows     = 40 // rows that are shown at each end of a run with very many switches
)

// A row is one line of a trace, or several that are folded.
type row struct {
	lines    []line
	before   int    // how many steps precede it
	previous string // who took the last of them
}

func interleaving(trace []line) string {
	unfold := os.Getenv(unfoldVariable) != ""
	rows := fold(trace, unfold)
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for i, r := range rows {
		switch tail := len(rows) - endRows; {
		case unfold || len(rows) <= 3*endRows || i < endRows || i >= tail:
			fmt.Fprintln(table, r)
		case i == endRows:
			fmt.Fprintf(table, "\t\t... %s\t\t\n", count(rows[tail].before-r.before, "more step"))
		}
	}
	_ = table.Flush() // a strings.Builder takes everything

	var text strings.Builder
	for l := range strings.Lines(b.String()) {
		text.WriteString(strings.TrimRight(l, " \n") + "\n")
	}
	if !unfold && (len(rows) < len(trace) || len(rows) > 3*endRows) {
		text.WriteString(unfoldVariable + "=1 prints every step\n")
	}
	return text.String()
}

func fold(trace []line, unfold bool) []row {
	shown := worthShowing(trace)
	var rows []row
	next := row{}
	for i := 0; i < len(trace); i += len(next.lines) {
		n := slices.Index(shown[i:], true) // the last line is always shown
		if unfold || n < leastFold {
			n = 1
		}
		next.lines = trace[i : i+n]
		rows = append(rows, next)
		if steps := next.steps(); steps > 0 {
			next.before, next.previous = next.before+steps, trace[i].Client
		}
	}
	return rows
}

// worthShowing picks the lines at the ends of each stretch. In between it picks the calls and
// returns nearest to those ends, and the last writes to what a preempted client was working on.
func worthShowing(trace []line) []bool {
	shown, contested := make([]bool, len(trace)), contestedVariables(trace)
	for from, to := 0, 0; from < len(trace); from = to {
		var calls, writes []int
		for ; to < len(trace) && trace[to].Client == trace[from].Client; to++ {
			switch l := trace[to]; {
			case l.note || l.Op == opCall:
				calls = append(calls, to)
			case l.Op != "Load" && slices.ContainsFunc(contested[l.variable], func(c string) bool { return c != l.Client }):
				writes = append(writes, to)
			}
		}
		for i := from; i < to; i++ {
			shown[i] = i < from+stretchHead || i >= to-stretchTail
		}
		if len(calls) > stretchMore {
			calls = slices.Delete(calls, stretchMore/2-1, len(calls)-stretchMore/2-1)
		}
		for _, i := range append(calls, writes[max(0, len(writes)-stretchMore):]...) {
			shown[i] = true
		}
	}
	return shown
}

// contestedVariables returns, for each variable, the clients that were preempted next to a step on it.
func contestedVariables(trace []line) map[string][]string {
	contested := map[string][]string{}
	add := func(l line) {
		if l.variable != "" && !slices.Contains(contested[l.variable], l.Client) {
			contested[l.variable] = append(contested[l.variable], l.Client)
		}
	}
	for i, l := range trace {
		if !l.Preempts || i == 0 {
			continue
		}
		add(trace[i-1])
		if next := slices.IndexFunc(trace[i:], func(n line) bool { return n.Client == trace[i-1].Client }); next >= 0 {
			add(trace[i+next])
		}
	}
	return contested
}

func (r row) steps() (n int) {
	for _, l := range r.lines {
		if !l.note {
			n++
		}
	}
	return n
}

// String returns the row's cells: its number, its client, what happened, the place and the function.
func (r row) String() string {
	l := r.lines[0]
	number, what, place, function := strconv.Itoa(r.before+1), l.Op, "", l.Func
	if l.Block && l.Op != opBlock {
		what += " + " + opBlock
	}
	for _, part := range []string{l.variable, l.detail} {
		if part != "" {
			what += " " + part
		}
	}
	if l.File != "" {
		place = site{file: l.File, line: l.Line}.String()
	}
	switch {
	case len(r.lines) > 1:
		number, what, place, function = "", "  ... "+count(r.steps(), "step"), "", r.functions()
	case l.note:
		number, what = "", l.detail
	case l.Op != opCall:
		what = "  " + what
	}
	if l.Preempts {
		function = strings.TrimSpace(function + "  <- preempts " + r.previous)
	}
	return fmt.Sprintf("%4s\t%s\t%s\t%s\t%s", number, plain.Text(l.Client), plain.Text(what), place, plain.Text(function))
}

// functions names the first few functions in which the row's steps were taken.
func (r row) functions() string {
	var list []string
	for _, l := range r.lines {
		if l.Func == "" || slices.Contains(list, l.Func) {
			continue
		}
		if len(list) == 3 {
			return strings.Join(list, ", ") + ", ..."
		}
		list = append(list, l.Func)
	}
	return strings.Join(list, ", ")
}

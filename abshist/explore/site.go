package explore

import (
	"fmt"
	"iter"
	"path"
	"runtime"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
)

// A site is a place in the source.
type site struct {
	file     string
	line     int
	function string // without its package
}

// String returns the file's directory and name, and the line.
func (s site) String() string {
	if s.file == "" {
		return "an unknown place"
	}
	return stacks.Place(s.file, s.line)
}

const module = "github.com/commitpoint/commitpoint"

// plumbing lists the prefixes of the functions that a report leaves out.
var plumbing = []string{
	module + "/abshist.", module + "/abshist/step.", module + "/abshist/explore.", module + "/internal/sched.",
	module + "/abshist/hunt.", module + "/abshist/internal/",
	"github.com/stretchr/testify/", "runtime.", "reflect.", "iter.Pull", "context.", "maps.", "slices.", "sync.",
}

func isPlumbing(f runtime.Frame) bool {
	if strings.Contains(f.File, "/abshist/standin/") { // a closure that is inlined takes its caller's name
		return true
	}
	for _, prefix := range plumbing {
		if strings.HasPrefix(f.Function, prefix) {
			return !strings.HasSuffix(f.File, "_test.go")
		}
	}
	return false
}

// callers yields the innermost calls on the stack that are not plumbing.
func callers() iter.Seq[site] {
	return func(yield func(site) bool) {
		var pcs [48]uintptr
		frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])])
		for more := true; more; {
			var f runtime.Frame
			if f, more = frames.Next(); isPlumbing(f) {
				continue
			}
			_, function, _ := strings.Cut(path.Base(strings.ReplaceAll(f.Function, "[...]", "")), ".")
			if !yield(site{f.File, f.Line, function}) {
				return
			}
		}
	}
}

// callSite returns where the structure takes the current step.
func callSite() site {
	for s := range callers() {
		if path.Base(s.file) != "ghost.go" {
			return s
		}
	}
	return site{}
}

// here returns " (at file:line)" for the running client, if the run is traced.
func (x *execution) here() string {
	if x.tracing {
		for s := range callers() {
			return fmt.Sprintf(" (at %s)", s)
		}
	}
	return ""
}

// stack returns a line for each call of the running client. Unlike the runtime's own, it holds no
// address, so it is the same in every replay.
func stack() string {
	var b strings.Builder
	for s := range callers() {
		fmt.Fprintf(&b, "\n  at %s  %s", s, s.function)
	}
	return b.String()
}

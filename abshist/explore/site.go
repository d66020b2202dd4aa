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

func (s site) inTest() bool { return strings.HasSuffix(s.file, "_test.go") }

func (s site) sameFunction(other site) bool {
	return s.file == other.file && s.function == other.function
}

const module = "github.com/commitpoint/commitpoint"

// plumbing lists the prefixes of the functions that a report leaves out.
var plumbing = []string{
	module + "/abshist.", module + "/abshist/step.", module + "/abshist/explore.", module + "/internal/sched.",
	module + "/abshist/hunt.", module + "/abshist/internal/",
	"github.com/stretchr/testify/", "runtime.", "reflect.", "iter.Pull", "context.", "maps.", "slices.", "sync.",
}

func isPlumbing(function, file string) bool {
	if strings.Contains(file, "/abshist/standin/") { // a closure that is inlined takes its caller's name
		return true
	}
	for _, prefix := range plumbing {
		if strings.HasPrefix(function, prefix) {
			return !strings.HasSuffix(file, "_test.go")
		}
	}
	return false
}

// sites has the place of each return address that has been looked up, or nil for plumbing.
var sites = map[uintptr]*site{}

func siteOf(pc uintptr) *site {
	s, known := sites[pc]
	if !known {
		if f, _ := runtime.CallersFrames([]uintptr{pc}).Next(); !isPlumbing(f.Function, f.File) {
			_, function, _ := strings.Cut(path.Base(strings.ReplaceAll(f.Function, "[...]", "")), ".")
			s = &site{f.File, f.Line, function}
		}
		sites[pc] = s
	}
	return s
}

// callers yields the innermost calls on the stack that are not plumbing.
func callers() iter.Seq[site] {
	return func(yield func(site) bool) {
		var pcs [48]uintptr
		for _, pc := range pcs[:runtime.Callers(2, pcs[:])] {
			if s := siteOf(pc); s != nil && !yield(*s) {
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

// locate returns where c is, even if the run is not traced.
func (x *execution) locate(c *client) (at site) {
	switch {
	case x.tracing || c.worker == nil || c.done:
		return c.site
	case c == x.running && onWorker():
		return callSite()
	}
	c.worker.ask(func() { at = callSite() })
	return at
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

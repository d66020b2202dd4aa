package explore

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A Scenario is the set-up of one run. It builds fresh state, and declares clients with [Run.Go]
// and final checks with [Run.Finally]. It is called once for each schedule.
//
// The set-up and the final checks run alone, and their steps are no scheduling points. They see the
// explorer's sizes and clock, and their step.IntN gives the same numbers in every run.
type Scenario func(r *Run)

// A Run is one execution of a scenario. Report failures to it, not to the test's T: it has the
// methods that testify's assert and require need.
type Run struct {
	x *execution
}

// maxClients is how many clients a scenario may declare.
const maxClients = 64

// Go declares a client, which starts once the set-up has returned. The name labels its steps. Only
// the set-up may call Go, at most 64 times.
func (r *Run) Go(name string, f func()) {
	r.mustDeclare("Go", f)
	x := r.x
	if x.declared == maxClients {
		panic(fmt.Sprintf("explore: more than %d clients; a few are enough for a scenario", maxClients))
	}
	x.clients = append(x.clients, &client{name: name, body: f, id: len(x.clients), seat: x.declared, op: opStart})
	x.declared++
	x.print.addText(name)
}

// Finally declares a check that runs after every client has returned. Checks run in the order of
// their declaration, and not at all after a finding. Only the set-up may call Finally.
func (r *Run) Finally(f func()) {
	r.mustDeclare("Finally", f)
	r.x.finals = append(r.x.finals, f)
}

func (r *Run) mustDeclare(method string, f func()) {
	if r.x.phase != settingUp {
		panic("explore: " + method + " is called after the set-up; call it from the Scenario function itself")
	}
	if f == nil {
		panic("explore: " + method + ": the function is nil; pass one")
	}
}

// Errorf reports a [Failure]. The run ends at the caller's next step.
func (r *Run) Errorf(format string, args ...any) {
	text := strings.TrimSpace(fmt.Sprintf(format, args...))
	if r.isOutsider() {
		r.x.search.failFromOutside(text)
		return
	}
	r.mustBeRunning()
	r.x.found(Failure, errors.New(text+r.x.here()))
}

// FailNow reports a [Failure], unless the run has a finding already, and ends the run at once.
func (r *Run) FailNow() {
	r.Errorf("FailNow was called")
	if r.isOutsider() {
		runtime.Goexit()
	}
	r.x.running.abort()
}

// Fatalf is Errorf followed by FailNow.
func (r *Run) Fatalf(format string, args ...any) {
	r.Errorf(format, args...)
	r.FailNow()
}

// isOutsider reports whether the caller may be a package's worker, doing a job for a client.
func (r *Run) isOutsider() bool { return !r.x.Owns() && sched.AnyOutside() }

func (r *Run) mustBeRunning() {
	if !r.x.Owns() || r.x.phase == ended {
		panic("explore: a Run is used from outside; report failures from its set-up, clients or final checks")
	}
}

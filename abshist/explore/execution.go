package explore

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file takes one run through its phases. Each client runs on a coroutine, and the search's own
// goroutine resumes them in turn, so exactly one of them touches an execution at any time.

type phase int

const (
	settingUp phase = iota
	starting        // each client runs up to its first step
	racing          // the picker decides who takes each step
	checking        // the final checks run
	ended
)

// An execution is one run of a scenario, and its sched.Explorer.
type execution struct {
	search  *search
	picker  picker
	tracing bool // collect sites and the trace, which is slow

	phase   phase
	clients []*client
	finals  []func()
	running *client // whose code is executing
	last    *client // who took the last step, or is about to take it
	options []*client

	inBlock    *client // who has an atomic block open
	blockSteps int     // steps taken in that block
	soloSteps  int     // taken by the set-up and the final checks
	soloRandom rand.PCG
	draws      int // numbers that the picker has chosen
	clockReads int64
	clockSet   bool // the schedule has chosen which readings coincide

	moves       []move
	decisions   []decision
	preemptions int
	print       fingerprint
	trace       []line
	names       names
	stepLine    int      // index in trace of the last scheduled step
	finding     *Finding // the first; once it is set, the run only unwinds
}

// A move is a step that was scheduled.
type move struct {
	client int
	print  fingerprint // of the run up to and including it
}

// A clientSet has one bit for each client id.
type clientSet uint64

// A client is a function of the scenario that is under way. The set-up and the final checks are
// clients too, but not among an execution's clients.
type client struct {
	name   string
	body   func()
	id     int
	worker *worker // nil until it starts
	done   bool
	steps  int

	// The step that it is about to take.
	op    string
	ready func() bool // nil if the step cannot block
	site  site

	inCall   bool     // it is between Call and Return
	newCalls []string // the operations that it has called since its last shared-memory step

	// Fairness; see Spin.
	spun     bool      // it has called Spin since its last step
	unseen   clientSet // who has taken no step since its last Spin
	waitsFor clientSet // who must go first, while they can

	aborted   bool // it is unwinding
	lateSteps int  // steps since the finding
}

func (c *client) bit() clientSet { return 1 << c.id }

// execute runs the scenario once. Every client has ended when it returns.
func (s *search) execute(p picker, tracing bool) *execution {
	x := &execution{search: s, picker: p, tracing: tracing}
	x.moves, x.decisions = make([]move, 0, s.length), make([]decision, 0, s.length)
	if tracing {
		x.names = names{}
	}
	sched.Install(x)
	defer sched.Install(nil)
	progress.Add(1)

	x.start(&client{name: "the set-up", body: func() { s.scenario(&Run{x}) }}, 0)
	s.sight.meet(x.clients)
	x.phase = starting
	for i, c := range x.clients {
		x.start(c, i+1)
	}
	x.phase = racing
	if x.finding == nil {
		x.schedule()
	}
	for x.finding == nil && x.last != nil {
		c := x.last
		if x.resume(c); c.done && x.finding == nil {
			x.schedule()
		}
	}
	for _, c := range x.clients {
		if c.worker != nil && !c.done {
			x.resume(c) // it sees the finding, and unwinds
		}
	}
	x.phase = checking
	for _, f := range x.finals {
		x.start(&client{name: "the final check", body: f}, 0)
	}
	x.phase = ended
	s.steps = x.Steps()
	s.length = len(x.moves) + len(x.moves)/4
	if s.abandoned.Load() {
		panic(aborted{})
	}
	return x
}

// start runs c on the given worker until it first pauses, unless the run has a finding.
func (x *execution) start(c *client, worker int) {
	if x.finding == nil {
		c.worker = x.search.worker(worker)
		c.worker.x, c.worker.client = x, c
		x.resume(c)
	}
}

func (x *execution) resume(c *client) {
	x.running = c
	c.worker.resume()
}

// aborted is the panic that unwinds a client, or a search that was abandoned.
type aborted struct{}

func (c *client) abort() {
	c.aborted = true
	panic(aborted{})
}

// finish records how c ended: by returning, by a panic with the given value, or by runtime.Goexit.
// It runs on top of c's stack.
func (x *execution) finish(c *client, returned bool, value any) {
	c.done = true
	if value != nil && !c.aborted && x.inBlock == c && x.kind() == BadBlock {
		x.finding = nil // the panic left the block open, so deferred steps seemed to be inside it
	}
	if x.finding != nil {
		return
	}
	var violation *abshist.Violation
	switch err, isErr := value.(error); {
	case isErr && errors.As(err, &violation):
		x.found(Violation, err)
	case isErr:
		x.found(Panic, fmt.Errorf("%w%s", err, stack()))
	case value != nil:
		x.found(Panic, fmt.Errorf("%v%s", value, stack()))
	case !returned:
		x.found(Failure, errors.New("runtime.Goexit was called, as by the test's Fatal or Skip; report to the Run instead"+stack()))
	case x.inBlock == c:
		x.found(BadBlock, errors.New("an atomic block is left open; end it with the watcher's Unlock"))
	}
}

// found records a finding of the running client, unless the run has one.
func (x *execution) found(kind Kind, err error) {
	if x.finding == nil {
		x.finding = &Finding{Kind: kind, Client: x.running.name, Err: err}
	}
}

// kind returns the kind of the run's finding, or "".
func (x *execution) kind() Kind {
	if x.finding == nil {
		return ""
	}
	return x.finding.Kind
}

// report completes and returns the finding of a traced run, or nil.
func (x *execution) report() *Finding {
	if f := x.finding; f != nil {
		f.Preemptions, f.Token = x.preemptions, x.token().String()
		f.setTrace(x.trace)
	}
	return x.finding
}

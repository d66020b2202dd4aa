package explore

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"
	"unsafe"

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
	settling        // the goroutines that are left come to rest
	unwinding       // whoever is left is aborted
	stopping        // so are the goroutines that were kept for trials, of whose run the stand-ins know nothing by now
	ended
)

// An execution is one run of a scenario, and its sched.Explorer.
type execution struct {
	search  *search
	picker  picker
	tracing bool // collect sites and the trace, which is slow

	phase   phase
	clients []*client // those that were declared, and the goroutines that were started
	solo    []*client // the set-up or final check that is under way
	finals  []func()
	running *client   // whose code is executing
	last    *client   // who took the last step, or is about to take it
	options []*client // runnable's buffer

	inBlock    *client // who has an atomic block open
	blockSteps int     // steps taken in that block
	soloSteps  int     // taken by the set-up and the final checks
	soloRandom rand.PCG
	draws      int // numbers that the picker has chosen
	clockReads int64
	clockSet   bool // the schedule has chosen which readings coincide

	// Of rewritten code.
	spawned  int // goroutines
	changes  int // steps that may have changed something
	skipped  int // steps that were no moves
	clock    clock
	atEnd    []func()
	guards   int  // the sum of the clients'
	gateOpen bool // clients may log though another is guarded
	contact
	panickedInTest bool  // the finding is a panic that a test file raised
	doubt          error // why the finding cannot be trusted

	// Of the settling.
	rounds      int
	settledFrom int // the count of dozed steps at its start
	halfway     int // the count of events when half of its steps were gone

	// Of goroutines that may outlive the run.
	kept      []*client
	atRelease []func(now time.Duration)
	trial

	limits

	declared    int // clients
	returned    int // of those
	events      int // moves and calls of Spin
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

// A client is a function of the scenario that is under way. The set-up and the final checks are
// clients too, but not among an execution's clients.
type client struct {
	name   string
	body   func()
	id     int
	worker *worker // nil until it starts
	done   bool
	steps  int

	seat    int  // its place among the declared clients
	spawned bool // it is a goroutine of rewritten code, which the run does not wait for
	woken   bool // it is one, and the last early alarm woke or started it
	random  *rand.PCG
	holds   []unsafe.Pointer // locks of rewritten code
	guards  int              // locks of the standard library
	retrier
	survivor

	// The step that it is about to take.
	op    string
	on    unsafe.Pointer // the variable, if it is rewritten code's
	ready func() bool    // nil if the step cannot block
	site  site

	inCall   bool     // it is between Call and Return
	newCalls []string // the operations that it has called since its last shared-memory step

	// Fairness; see Spin. The times are counts of the run's events.
	spun                     bool // it has called Spin since its last step
	movedAt, spunAt, spunAgo int  // its last step, its last Spin, and the one before

	aborted   bool // it is unwinding
	lateSteps int  // steps since the finding
}

func (c *client) enabled() bool { return !c.done && (c.ready == nil || c.ready()) }

func (x *execution) countEnabled() (n int) {
	for _, c := range x.contenders() {
		if c.enabled() {
			n++
		}
	}
	return n
}

// execute runs the scenario once. Every client has ended when it returns, or has been released.
func (s *search) execute(p picker, tracing bool) *execution {
	x := &execution{search: s, picker: p, tracing: tracing}
	s.complete(x)
	return x
}

func (s *search) complete(x *execution) {
	if x.run(); len(x.kept) > 0 {
		s.try(x)
	}
	s.latest = x
}

// install runs f with x as the process's scheduler, and then what was left for the end.
func (x *execution) install(f func()) {
	sched.Install(x)
	defer sched.Install(nil)
	f()
	for _, f := range x.atEnd {
		f()
	}
	x.atEnd = nil
}

func (x *execution) run() {
	s := x.search
	if old := s.spare; old != nil {
		x.moves, x.decisions, s.spare = old.moves[:0], old.decisions[:0], nil
	} else {
		x.moves, x.decisions = make([]move, 0, s.length), make([]decision, 0, s.length)
	}
	if x.tracing {
		x.names = names{}
	}
	progress.Add(1)
	x.install(func() {
		x.play()
		x.unwind()
	})
	x.phase = ended
	s.steps = x.Steps()
	s.length = min(len(x.moves)+len(x.moves)/4, 2*s.maxSteps)
	if s.abandoned.Load() {
		panic(aborted{})
	}
}

// play takes the run to its end, or to a finding.
func (x *execution) play() {
	s := x.search
	x.runAlone("the set-up", func() { s.scenario(&Run{x}) })
	s.sight.meet(x.clients)
	x.phase = starting
	for _, c := range x.clients {
		if sched.Rewritten == "" && !c.spawned && x.finding == nil {
			x.resume(c) // in rewritten code, even what comes before the first step may be shared
		}
	}
	x.phase, x.last = racing, nil
	if x.finding == nil {
		x.schedule()
	}
	x.drive()
	x.phase = checking
	for _, f := range x.finals {
		x.runAlone("the final check", f)
	}
	x.settle()
	if x.shares {
		x.letOutsidersRest()
	}
	if failed := s.outsideFailure.Swap(nil); failed != nil && x.finding == nil {
		x.finding = &Finding{Kind: Failure, Client: "a goroutine outside the run", Err: *failed}
	}
	if x.doubtful() {
		x.doubt = cannotExplore(x.ending("the run"))
	}
}

// unwind aborts whoever is left.
func (x *execution) unwind() {
	x.phase = unwinding
	if x.clock.overtaken > 0 { // see noteOrder
		x.finding = nil
	}
	if x.spawned > 0 || x.tried != nil {
		x.sortSurvivors()
	}
	for _, c := range slices.Concat(x.solo, x.clients) {
		if (c.worker != nil || c.keep) && !c.done {
			x.resume(c)
		}
	}
	if x.shares {
		x.letOutsidersRest()
	}
}

// runAlone runs the set-up or a final check to its end, unless the run has a finding.
func (x *execution) runAlone(name string, body func()) {
	if x.finding == nil {
		x.last = &client{name: name, body: body}
		x.solo = []*client{x.last}
		x.drive()
	}
}

// drive resumes whoever is to take the next step, until nobody is.
func (x *execution) drive() {
	for x.finding == nil && x.last != nil {
		c := x.last
		if x.resume(c); c.done && x.finding == nil {
			x.schedule()
		}
	}
}

// resume runs c until it pauses or ends.
func (x *execution) resume(c *client) {
	if c.worker == nil {
		c.worker = x.search.hire()
		c.worker.x, c.worker.client = x, c
	}
	x.running = c
	if c.worker.resume(); c.done {
		x.search.release(c.worker)
	}
}

// over reports whether the run only has to unwind.
func (x *execution) over() bool { return x.finding != nil || x.phase >= unwinding }

// aborted is the panic that unwinds a client, or a search that was abandoned.
type aborted struct{}

func (c *client) abort() {
	c.aborted, c.keep = true, false
	if c.spawned {
		runtime.Goexit() // this ends most runs, and a worker pool would recover a panic and report it
	}
	panic(aborted{})
}

// finish records how c ended: by returning, by a panic with the given value, or by runtime.Goexit.
// It runs on top of c's stack.
func (x *execution) finish(c *client, returned bool, value any) {
	if c.done = true; !c.spawned && !x.alone() {
		x.returned++
	}
	if value != nil && !c.aborted && x.inBlock == c && x.kind() == BadBlock {
		x.finding = nil // the panic left the block open, so deferred steps seemed to be inside it
	}
	if x.over() {
		return
	}
	x.panickedInTest = value != nil && callSite().inTest()
	var violation *abshist.Violation
	switch err, isErr := value.(error); {
	case isErr && errors.As(err, &violation):
		x.found(Violation, err)
	case isErr:
		x.found(Panic, fmt.Errorf("%w%s", err, stack()))
	case value != nil:
		x.found(Panic, fmt.Errorf("%v%s", value, stack()))
	case !returned && !c.spawned:
		x.found(Failure, errors.New("runtime.Goexit was called, as by the test's Fatal or Skip; report to the Run instead"+stack()))
	case x.inBlock == c:
		x.found(BadBlock, errors.New("an atomic block is left open; end it with the watcher's Unlock"))
	}
}

// found records a finding of the running client, unless the run has one.
func (x *execution) found(kind Kind, err error) {
	if !x.over() {
		x.finding = &Finding{Kind: kind, Client: x.running.name, Err: err}
	}
}

// ending describes the finding of a run that is not reported.
func (x *execution) ending(who string) error {
	return fmt.Errorf("%s ended with this %s:\n%s", who, x.finding.Kind, indent(x.finding.Err.Error()))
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
		f.setStory(story{x.trace, x.search.caveats.String()})
	}
	return x.finding
}

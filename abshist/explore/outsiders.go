package explore

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"time"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// An outsider is a goroutine of rewritten code that belongs to no run, such as a package's worker. It
// runs for real. Once a run has shared something with the outsiders, it lets them come to rest before
// each step, which makes it repeatable, and its time passes no faster than theirs.

// How long in all a run in which nobody can move waits for outsiders: if it has met something of
// theirs, and if not.
const (
	grace      = time.Second
	shortGrace = 100 * time.Millisecond
)

// contact is what a run has had to do with the world outside it.
type contact struct {
	expects bool // a client has waited on something that was made there
	shares  bool // something has passed between them
	waited  time.Duration
	touched map[unsafe.Pointer]site // where each variable was last used, if that is wanted
}

// waitedInVain has the places at which a run has waited out its grace. Like all of this package's
// globals, it belongs to the search whose turn it is.
var waitedInVain = map[site]bool{}

func (x *execution) Expect() { x.expects, x.running.foreign = true, true }

func (x *execution) Share(what string) {
	if x.phase != stopping {
		x.Unscheduled(what + x.Here())
		x.share()
	}
}

func (x *execution) share() {
	x.expects, x.shares = true, true
	if s := x.search; !s.metOutsiders && sched.AnyOutside() {
		s.metOutsiders = true
		x.poll(grace, outsidersRest) // one that has yet to start has no name
		for _, name := range outsiderNames() {
			x.Unscheduled(name)
		}
	}
}

func (x *execution) Contend(op string, take func() bool) {
	x.Expect()
	c := x.running
	// The holder is most likely about to let go, and then the run's steps are as they would have been.
	taken := false
	ready := func() bool { taken = taken || take(); return taken }
	if !x.search.contendedInVain && x.poll(grace/4, ready) {
		return
	}
	x.search.contendedInVain = true
	x.Share("a lock that is held outside the run")
	x.offer(op, func() bool { return taken || !x.over() && ready() })
	c.foreign = false
}

// poll reports whether done becomes true within d of real time.
func (x *execution) poll(d time.Duration, done func() bool) bool {
	for pause := 10 * time.Microsecond; !done(); pause = min(2*pause, 2*time.Millisecond) {
		if d <= 0 {
			return false
		}
		began := time.Now()
		time.Sleep(min(pause, d))
		d -= min(time.Since(began), 10*time.Millisecond) // a stall of the machine stalls the outsiders too
	}
	return true
}

// awaitOutsiders is called before d of the run's time passes. If outsiders may matter, it gives them
// that long, and reports whether a client has been woken. A wait that is fateful ends in a finding or
// rings a watchdog, so it is tried even if the run is not known to share anything.
func (x *execution) awaitOutsiders(d time.Duration, fateful bool) bool {
	present, left := sched.AnyOutside(), shortGrace-x.waited
	if x.expects {
		left = grace - x.waited
	}
	if !present && !x.expects || left <= 0 || x.over() {
		return false
	}
	var where site
	if i := slices.IndexFunc(x.contenders(), func(c *client) bool { return !c.done }); fateful && i >= 0 {
		where = x.locate(x.contenders()[i])
	}
	confirming := x.tracing && (x.expects || d != endOfTime)
	if sure := present && x.shares || confirming; !sure && (!fateful || waitedInVain[where]) {
		return false
	}
	d = min(d, left)
	before := x.countEnabled()
	if x.poll(d, func() bool { x.ring(); return x.countEnabled() != before }) {
		x.Unscheduled("a wait that was ended from outside the run")
		x.share()
		x.letOutsidersRest()
		return true
	}
	x.waited += d
	waitedInVain[where] = true
	return false
}

// letOutsidersRest returns when they have done all that they can. Asking whether a client can go on may
// complete its exchange with one, which then has more to do.
func (x *execution) letOutsidersRest() {
	for before := -1; sched.AnyOutside() && !x.search.restless; {
		x.search.restless = !x.poll(grace, outsidersRest)
		enabled := x.countEnabled()
		if enabled == before {
			return
		}
		before = enabled
	}
}

// outsidersRest reports whether every outsider is blocked. Stacks are slow to read, so first it
// looks a few times whether the whole process is, but for the caller.
func outsidersRest() bool {
	busy := []metrics.Sample{{Name: "/sched/goroutines/running:goroutines"}, {Name: "/sched/goroutines/runnable:goroutines"}}
	for range 200 {
		if metrics.Read(busy); busy[1].Value.Uint64() > 0 {
			runtime.Gosched()
		} else if busy[0].Value.Uint64() <= 1 {
			return true
		}
	}
	return !slices.ContainsFunc(outsiders(), func(g stacks.Goroutine) bool {
		return slices.Contains([]string{"running", "runnable", "preempted", "copystack", "semacquire"}, g.State) || strings.HasPrefix(g.State, "GC ")
	})
}

func outsiders() []stacks.Goroutine {
	return slices.DeleteFunc(stacks.Others(), func(g stacks.Goroutine) bool {
		return !isReleased(g.ID) && !slices.ContainsFunc(g.Frames, func(f stacks.Frame) bool {
			return strings.HasPrefix(f.Function, module+"/internal/sched.GoOutside")
		})
	})
}

func ownFrames(g stacks.Goroutine) []stacks.Frame {
	return slices.DeleteFunc(g.Frames, func(f stacks.Frame) bool { return isPlumbing(f.Function, f.File()) })
}

// outsiderNames names the first few outsiders by the functions that they run.
func outsiderNames() []string {
	const most = 8
	names := map[string]bool{}
	for _, g := range outsiders() {
		if own := ownFrames(g); len(own) > 0 {
			f := own[max(0, len(own)-2)] // the outermost is the go statement's
			names["a goroutine outside the run, "+f.Short()+", started at "+own[len(own)-1].ShortPlace()] = true
		}
	}
	return slices.Sorted(maps.Keys(names))[:min(len(names), most)]
}

// doubtful reports whether the run's finding may be only that outsiders were slow, or are gone.
func (x *execution) doubtful() bool {
	if x.finding == nil || !x.shares || !sched.AnyOutside() && len(stoppedServers) == 0 {
		return false
	}
	if x.kind() == Deadlock { // among the clients' own locks, unless somebody that matters waits for more
		return slices.ContainsFunc(x.contenders(), func(c *client) bool {
			return !c.done && (c.foreign && c.op != sched.OpWait || c.op == sched.OpWait && (len(c.holds) > 0 || !c.spawned))
		})
	}
	return x.kind() == Livelock || x.kind() == LostWakeUp || x.waited >= grace
}

// sharedVariable returns where x uses a variable that outsiders may use too, as with a janitor that sweeps
// a global table. Nothing is seen to pass between them then. The sign is a variable that lasts from run to
// run, in a package that has an outsider.
func (s *search) sharedVariable(x *execution) (at string, found bool) {
	if !sched.AnyOutside() {
		return "", false
	}
	var runs [2]*execution
	schedule := x.deviations()
	for i := range runs {
		runs[i] = &execution{search: s, picker: &script{schedule}, contact: contact{touched: map[unsafe.Pointer]site{}}}
		s.complete(runs[i])
	}
	lasting := runs[0].touched
	maps.DeleteFunc(lasting, func(v unsafe.Pointer, _ site) bool { _, again := runs[1].touched[v]; return !again })
	if len(lasting) == 0 {
		return "", false
	}
	homes := map[string]bool{}
	for _, g := range outsiders() {
		for _, f := range ownFrames(g) {
			homes[path.Dir(f.File())] = true
		}
	}
	for _, use := range lasting {
		if homes[path.Dir(use.file)] {
			at, found = max(at, use.String()), true
		}
	}
	return at, found
}

// leansOnOutsiders reports whether x's finding may be only that outsiders do not follow its clock.
func (x *execution) leansOnOutsiders() bool {
	if waits := x.kind() == LostWakeUp || x.kind() == Livelock; !waits && x.clock.now == 0 || x.kind() == Deadlock {
		return false
	}
	_, shares := x.search.sharedVariable(x)
	return shares
}

// cannotExplore returns the error for a run that depends on goroutines which are none of its own.
func cannotExplore(why error) error {
	names := append(outsiderNames(), slices.Sorted(maps.Keys(stoppedServers))...)
	if len(names) == 0 {
		names = []string{"one that code which is not rewritten has started"}
	}
	return fmt.Errorf("%w: cannot explore this, because it depends on a goroutine that the run did not start; "+
		"have the set-up start a worker of its own\n%s\n%w", ErrStuck, indent(strings.Join(names, "\n")), why)
}

// failFromOutside records that an outsider has reported to a Run, as a job that it was handed may.
func (s *search) failFromOutside(text string) {
	err := errors.New(text)
	s.outsideFailure.CompareAndSwap(nil, &err)
}

package explore

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A goroutine belongs to a run if repeating the run starts it again. It is stopped when the run ends.
// One that a package starts on first use is not started again, and must live on as an outsider.
//
// So the first time that a goroutine from some lineage outlasts its run, it is kept where it waits, and
// the schedule is run once more, as a trial whose outcome does not count.

// A lineage is a hash of the calls that led to a go statement.
type lineage uint64

func callerLineage() (l lineage) {
	var pcs [32]uintptr
	for _, pc := range pcs[:runtime.Callers(3, pcs[:])] {
		l = (l ^ lineage(pc)) * 1099511628211
	}
	return l
}

var (
	// runsOwn has the lineages that each run is known to start afresh.
	runsOwn = map[lineage]bool{}
	// stoppedServers names those of them that were stopped while they waited on a channel from outside the
	// run. A shared pool that adds a worker for each job passes the trial, and may miss them later.
	stoppedServers = map[string]bool{}
	// releasedIDs has the IDs of the goroutines that have outlived their runs.
	releasedIDs sync.Map
)

func isReleased(id string) bool {
	_, ok := releasedIDs.Load(id)
	return ok
}

// A survivor is what a client needs in order to outlast its run.
type survivor struct {
	lineage  lineage
	born     time.Duration // by the run's clock
	keep     bool          // once the run is over, it goes on until it waits
	released bool          // it is an outsider now, and must not touch its run
	foreign  bool          // it waits on something from outside the run
}

// maxTrials bounds a chain of trials, each of which starts goroutines that are new.
const maxTrials = 4

// try runs the trial of the goroutines that x has kept, and stops those that it does not release.
func (s *search) try(x *execution) {
	kept := slices.Clone(x.kept)
	trial := &execution{search: s, picker: &script{x.deviations()}, tried: x, trials: x.trials + 1}
	trial.run()
	x.phase = unwinding
	x.install(func() {
		for _, c := range kept {
			if !c.released {
				x.resume(c)
			} else if x.kind() == Leak {
				x.finding = nil
			}
		}
	})
	x.phase = ended
	if len(trial.kept) > 0 {
		s.try(trial)
	}
}

// restarted reports whether this trial has started c's lineage as often as the run that it tries.
func (x *execution) restarted(c *client) bool {
	kin := func(of *execution) (n int) {
		for _, other := range of.clients {
			if other.lineage == c.lineage {
				n++
			}
		}
		return n
	}
	return kin(x) >= kin(x.tried)
}

// releaseOverdue is for a trial in which nobody can run. It releases the first goroutine that should
// have been started by the given time, if there is one: the clients may be waiting for it.
func (x *execution) releaseOverdue(by time.Duration) bool {
	if x.tried == nil {
		return false
	}
	for _, c := range x.tried.kept {
		if !c.released && c.born <= by && !x.restarted(c) {
			x.tried.release(c)
			x.share()
			x.letOutsidersRest()
			return true
		}
	}
	return false
}

// sortSurvivors ends a trial, and marks the run's own goroutines that have yet to stand one.
func (x *execution) sortSurvivors() {
	for x.releaseOverdue(endOfTime) {
		continue
	}
	if x.tried != nil {
		for _, c := range x.tried.kept {
			runsOwn[c.lineage] = !c.released
		}
	}
	for _, c := range x.clients {
		if !c.spawned || c.done {
			continue
		}
		if c.keep = !runsOwn[c.lineage] && x.trials < maxTrials; !c.keep && c.foreign {
			stoppedServers["a goroutine that an earlier run started, which was stopped at "+x.locate(c).String()] = true
		}
	}
}

// outlasts handles a step, after the run's end, of a goroutine that is to be kept. It reports whether
// the goroutine goes on, be it to its next wait or, once it is released, for good.
func (x *execution) outlasts(c *client, op string, ready func() bool) bool {
	can := ready == nil || ready()
	if waits := op == opSleep || op == opYield || op == sched.OpWait && !can; waits && len(c.holds) == 0 {
		x.kept = append(x.kept, c)
		if c.worker.pause(); c.released {
			debug.SetPanicOnFault(false)
			releasedIDs.Store(stacks.Self(), true)
			return true
		}
		can = false
	}
	c.keep = can
	return can
}

func (x *execution) AtRelease(f func(now time.Duration)) { x.atRelease = append(x.atRelease, f) }

func (x *execution) Outlived() bool { return len(x.kept) > 0 || sched.AnyOutside() }

// release makes an outsider of a goroutine that x has kept.
func (x *execution) release(c *client) {
	c.released = true
	w, timers, now := c.worker, x.atRelease, x.Elapsed()
	x.atRelease = nil
	sched.GoOutside(func() {
		for _, f := range timers {
			f(now)
		}
		w.resume()
		w.stop()
	})
}

// endReleased is the end of a goroutine that was released, which is as that of any other.
func endReleased(panicked any) {
	if panicked != nil {
		panic(fmt.Sprintf("%v%s", panicked, debug.Stack()))
	}
}

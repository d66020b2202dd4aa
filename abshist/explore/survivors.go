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
// the schedule is run again, in trials whose outcome does not count. It takes many, because a shared
// pool may add a worker in each run until it is full.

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
	// run. A shared pool that is larger than the trials are many may miss them later.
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

// A chain of trials ends after so many, or so many steps.
const (
	maxTrials  = 128
	trialSteps = 100_000
)

// A trial is what a run knows of the one before it, whose goroutines it tries.
type trial struct {
	tried  *execution // or nil
	trials int        // how many have led to this run,
	since  int64      // and the search's steps before the first
}

// try runs the trials of the goroutines that x has kept, and stops those that they do not release.
func (s *search) try(x *execution) {
	if x.tried == nil {
		x.since = s.steps
	}
	kept := slices.Clone(x.kept)
	next := &execution{search: s, picker: &script{x.deviations()}, trial: trial{x, x.trials + 1, x.since}}
	if next.run(); len(next.kept) > 0 {
		s.try(next)
	}
	x.phase = stopping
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

// releaseOverdue is for a trial in which nobody can run. It releases the first lineage that should
// have been started by the given time, if there is one: the clients may be waiting for it.
func (x *execution) releaseOverdue(by time.Duration) bool {
	if x.tried == nil {
		return false
	}
	for _, c := range x.tried.kept {
		if !c.released && c.born <= by && !x.restarted(c) {
			for earlier := x.tried; earlier != nil; earlier = earlier.tried {
				earlier.releaseAll(c.lineage)
			}
			x.search.metOutsiders = false // there is one more to name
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
	last := x.tried != nil && (x.trials == maxTrials || x.search.steps-x.since > trialSteps)
	if last {
		for _, c := range x.tried.kept {
			runsOwn[c.lineage] = !c.released
		}
	}
	for _, c := range x.clients {
		if !c.spawned || c.done {
			continue
		}
		if c.keep = !runsOwn[c.lineage] && !last; !c.keep && c.foreign {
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

// releaseAll makes outsiders of the goroutines of a lineage that x has kept.
func (x *execution) releaseAll(l lineage) {
	for _, c := range x.kept {
		if c.lineage != l || c.released {
			continue
		}
		for _, f := range x.atRelease {
			f(x.Elapsed())
		}
		c.released, x.atRelease = true, nil
		sched.GoOutside(func() {
			c.worker.resume()
			c.worker.stop()
		})
	}
}

// endReleased is the end of a goroutine that was released, which is as that of any other.
func endReleased(panicked any) {
	if panicked != nil {
		panic(fmt.Sprintf("%v%s", panicked, debug.Stack()))
	}
}

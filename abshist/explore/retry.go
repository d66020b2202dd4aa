package explore

import "unsafe"

// Rewritten code does not say when it waits in a loop, so this file guesses, and then acts as if the
// client had called Spin. The guess is wrong for a loop that would have ended by itself, and making
// it give way would hide the schedules in which it does end. So the schedule may also have the client
// insist, and go on for a good while, which counts as a preemption.

const (
	// A client gives way when it repeats a step so often while nothing changes,
	idleRepeats = 8
	// and at every so many repeats in any case: a loop may lock, look and unlock.
	busyRepeats = 50
	// The clock leaps after each so many idle repeats, if nobody else has work. In overtime it does so
	// after each idleRepeats of a long loop, idle or not.
	timedRepeats = 256

	maxInsists = 3    // by one client in a run
	insistence = 3200 // how long one lasts: an idle repeat costs 1,
	moveCost   = 16   // and any other step this much

	// maxSkips bounds the idle repeats of a run that are no moves, because the client insists or
	// nobody else can run.
	maxSkips = 100_000
)

// An attempt is a step that may be repeated.
type attempt struct {
	op string
	on unsafe.Pointer
}

type repeats struct {
	all, idle int
	changes   int // the run's count when idle was last 0
	paced     int // repeats since the clock last leapt
	leaps     int // the clock's count when paced was last 0
}

// A retrier is what a client remembers of its loops.
type retrier struct {
	attempts map[attempt]repeats // since its last call returned
	retrying bool                // its current step is an idle repeat,
	skipped  bool                // and no move
	asked    bool                // whether to insist, since another client last moved
	patience int                 // what is left of its insistence
	insists  int
}

// skips counts a step of the running client, which may have asked to give way. It has the client give
// way if that is due, and reports whether the step is to be taken at once, as no move.
func (x *execution) skips(a attempt, ready func() bool, asks bool) bool {
	c := x.running
	c.retrying, c.skipped = false, false
	if x.over() || x.inBlock != nil || ready != nil && !ready() {
		return false
	}
	if c.attempts == nil {
		c.attempts = map[attempt]repeats{}
	}
	r := c.attempts[a]
	if r.changes != x.changes {
		r.changes, r.idle = x.changes, 0
	}
	if r.leaps != x.clock.leaps {
		r.leaps, r.paced = x.clock.leaps, 0
	}
	r.all++
	r.paced++
	r.idle++
	c.attempts[a] = r
	c.retrying = r.idle >= idleRepeats
	overdue := x.longLoop > 0 && r.all >= x.longLoop && r.paced%idleRepeats == 0
	if !c.retrying && !asks && !overdue && r.all%busyRepeats != 0 {
		return false
	}

	canRun, haveWork := x.others(c)
	lingers := !x.alone() && x.returned == x.declared // it gives way to the final checks, or to the end
	if !haveWork && !lingers && (overdue || min(r.idle, r.paced) >= timedRepeats) {
		x.leap()
		canRun, _ = x.others(c)
	}
	if (canRun || lingers) && !x.insists(c) {
		x.giveWay(c)
		return false
	}
	if c.skipped = c.retrying && x.skipped < maxSkips; c.skipped {
		x.skipped++
		c.patience--
	}
	return c.skipped
}

// others reports whether anybody but c can run, and whether one of those has not just given way.
func (x *execution) others(c *client) (canRun, haveWork bool) {
	x.ring()
	for _, other := range x.contenders() {
		if other != c && other.enabled() {
			canRun, haveWork = true, haveWork || !other.spun
		}
	}
	return canRun, haveWork
}

// insists reports whether c goes on though it is due to give way.
func (x *execution) insists(c *client) bool {
	if c.patience <= 0 && !c.asked && c.insists < maxInsists && x.phase == racing {
		c.asked = true
		x.print.add(c.id)
		picked := x.picker.number(x, 2)
		x.decide(decision{options: 2, free: 1, picked: picked, chooser: c})
		x.print.add(picked)
		if picked == 1 {
			c.patience = insistence
			c.insists++
			x.preemptions++
			if x.tracing {
				x.trace = append(x.trace, line{Step: Step{Client: c.name}, detail: "  does not give way", note: true})
			}
		}
	}
	return c.patience > 0
}

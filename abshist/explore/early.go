package explore

import (
	"fmt"
	"slices"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A time-out can race with a result only if time passes while a client could run. So the schedule may
// also pick the clock, as if it were a client, at the price of a preemption. The clock then moves to the
// next alarm, and it is as though everybody had stalled for that long.

const (
	clockName = "the clock"
	opFires   = "fires early"

	// maxEarly bounds the early alarms of a run, or a ticker could keep the clients from ever running.
	maxEarly = 4
	// longestStall is the most that they may skip before a failed check may be excused (expiry.go), in code
	// that may let things expire: it has read the clock, or calls AfterFunc.
	longestStall = 30 * time.Second
)

// haste is what a clock knows of its early alarms.
type haste struct {
	client *client // stands for the clock among the options; nil until an alarm is set
	offers int     // decisions at which it was an option
	early  int     // alarms that have cost a preemption
	vain   bool    // the last one woke nobody, so the next is free if it follows at once

	stamped bool          // code outside the test files has read the clock
	stalled time.Duration // as far as longestStall counts it
	excuse  *trigger      // the alarm that took it beyond that

	firedAt     int  // the decision at which the last one rang
	interrupted bool // a goroutine that it woke has been preempted

	overtaken int // watchdogs that a later alarm has rung ahead of, and that have not rung since
}

// An origin says who has set an alarm. One that a test file sets never rings early: the test relies
// on its sleeps to let the others finish, and on its watchdogs to ring only if something hangs.
type origin struct {
	what string
	site site
	// slack is the time that early alarms have skipped since a watchdog was set. It rings that much
	// later, or work that is in time would seem late.
	slack     time.Duration
	overtaken bool
	listed    bool
}

func (t *trigger) isWatchdog() bool { return t.site.inTest() && t.what != aSleep && t.every == 0 }

// trackOrigin notes where the running client sets t.
func (x *execution) trackOrigin(t *trigger, what string) {
	t.what, t.site = what, callSite()
	if k := &x.clock; k.client == nil {
		k.client = &client{name: clockName, id: len(x.clients), spawned: true, done: true, op: opFires}
		x.clients = append(x.clients, k.client)
	}
	if t.site.inTest() && what != aSleep {
		x.list(t, x.search.caveats.unscheduled, ", which a test file sets, never fired early")
	}
}

// list adds t to a set of caveats.
func (x *execution) list(t *trigger, set map[string]bool, why string) {
	if !t.listed {
		t.listed, set[t.what+" at "+t.site.String()+why] = true, true
	}
}

// mayFireEarly reports whether the next alarm may ring now, though a client can run.
func (x *execution) mayFireEarly() bool {
	k, caveats := &x.clock, x.search.caveats
	next := k.nextAlarm()
	if next == nil || next.at-k.now > never || k.early >= maxEarly {
		return false
	}
	for _, t := range k.triggers {
		if t.isAlarm() && t.at <= next.at && t.site.inTest() && (t.heard == nil || t.heard()) {
			x.list(t, caveats.sleeps, "") // its timers are listed already
			return false
		}
	}
	if x.search.noEarlyTimers {
		x.list(next, caveats.unscheduled, " never fired early, because of WithoutEarlyTimers")
	}
	return !x.search.noEarlyTimers
}

// fireEarly is the clock's step.
func (x *execution) fireEarly(preempts bool) {
	k := &x.clock
	next := k.nextAlarm()
	awake := slices.DeleteFunc(slices.Clone(x.clients), func(c *client) bool { return !c.enabled() })
	skip := next.at - k.now
	if x.tracing {
		l := &x.trace[x.stepLine]
		l.label(opFires, next.site)
		l.detail = fmt.Sprintf("by %v: %s", skip, next.what)
	}
	if preempts {
		k.early++
	}
	if k.stamped || next.what == sched.AfterFunc {
		if k.stalled += skip; k.stalled > longestStall && k.excuse == nil {
			k.excuse = next
		}
	}
	for _, t := range k.triggers {
		if t.isWatchdog() {
			t.slack += min(skip, endOfTime-t.due())
		}
	}
	k.now, k.firedAt, k.interrupted = next.at, len(x.decisions)-1, false
	x.ring()
	k.vain = true
	for _, c := range x.clients {
		woken := c.enabled() && !slices.Contains(awake, c)
		c.woken, k.vain = woken && c.spawned, k.vain && !woken
	}
}

// noteOrder is told of each alarm that rings. If a watchdog's slack lets a later one ring first, and
// the watchdog never does, then the run is not one that could happen, and what it finds does not count.
func (k *clock) noteOrder(ringing *trigger) {
	if ringing.overtaken {
		k.overtaken--
	}
	for _, t := range k.triggers {
		if t.slack > 0 && t.isAlarm() && t.at < ringing.at && !t.overtaken {
			t.overtaken = true
			k.overtaken++
		}
	}
}

// earlyAdvice returns a line for the report of a run in which an alarm rang early.
func earlyAdvice(steps []Step) string {
	if !slices.ContainsFunc(steps, func(s Step) bool { return s.Op == opFires }) {
		return ""
	}
	return "a timer fired early, as if the clients had stalled; read the interleaving, which may show a real race; " +
		"if the test only relies on their being quick, pass WithoutEarlyTimers, which hides such races\n"
}

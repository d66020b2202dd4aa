package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// After the final checks the goroutines settle, and those that are left are judged. They go on in
// rounds. A round lets those run that have given way, and moves the clock to the next alarm.

// lateRounds is how many rounds there are in any case. More follow while a goroutine is suspect, but
// the schedule has no say in those.
const lateRounds = 3

// settle runs that phase.
func (x *execution) settle() {
	if x.spawned == 0 && x.clock.client == nil || x.finding != nil {
		return
	}
	x.phase, x.last, x.settledFrom = settling, nil, x.dozed
	x.schedule()
	x.drive()
}

// settlers returns who may take the next step. If nobody may, it has judged the goroutines.
func (x *execution) settlers(previous *client) []*client {
	options := x.runnable(previous, false)
	for ; len(options) == 0; options = x.runnable(previous, false) {
		if !x.nextRound() {
			x.judge(x.stranded(), "")
			return nil
		}
	}
	switch steps := x.dozed - x.settledFrom; {
	case steps == x.search.maxSteps/2:
		x.halfway = x.events
	case steps >= x.search.maxSteps:
		x.judgeInMotion(steps)
		return nil
	}
	if !x.deciding() {
		return options[:1]
	}
	return options
}

// nextRound starts one, and reports whether it did.
func (x *execution) nextRound() (started bool) {
	suspect := len(x.stranded()) > 0 || slices.ContainsFunc(x.clients, func(c *client) bool {
		return !c.done && len(c.holds) > 0 && (c.spun || c.op == opSleep)
	})
	if x.rounds++; x.rounds > lateRounds && !suspect {
		return false
	}
	for _, c := range x.clients {
		if c.spun && c.enabled() {
			c.spun, started = false, true
		}
	}
	if next := x.clock.nextAlarm(); next != nil && next.at-x.clock.now <= never && (suspect || !next.isWatchdog()) {
		x.clock.now = next.due()
		return true
	}
	return started || suspect && (x.awaitOutsiders(endOfTime, true) || x.openGate())
}

// stranded returns the goroutines that are a finding if they stay as they are.
func (x *execution) stranded() (list []*client) {
	for _, c := range x.clients {
		if !c.done && (x.search.leakCheck || x.lockedOut(c)) {
			list = append(list, c)
		}
	}
	return list
}

// lockedOut reports whether c waits for a lock, other than in line for a channel. Idle workers may take
// turns to hold a lock while they wait for a job, and then all are in one function.
func (x *execution) lockedOut(c *client) bool {
	return c.waitsForLock() && !slices.ContainsFunc(x.holders(c), func(holder *client) bool {
		return !holder.done && holder.op == sched.OpWait && x.locate(holder).sameFunction(x.locate(c))
	})
}

// judgeInMotion judges goroutines of which some never come to rest. One that waits for a lock is
// deadlocked only if neither it nor a holder has moved for long, and none of them still can.
func (x *execution) judgeInMotion(steps int) {
	stranded := x.stranded()
	if !x.search.leakCheck {
		stranded = slices.DeleteFunc(stranded, func(c *client) bool {
			mayGoOn := x.mayGoOn(c, len(x.clients))
			if mayGoOn && c.movedAt <= x.halfway {
				x.Unscheduled("the end of a goroutine's wait for a lock at " + x.locate(c).String() + "; WithMaxSteps allows more")
			}
			return mayGoOn
		})
	}
	x.judge(stranded, fmt.Sprintf(", though the goroutines took %s more", count(steps, "step")))
}

// mayGoOn reports whether there is hope for c, following at most depth holders of locks.
func (x *execution) mayGoOn(c *client, depth int) bool {
	switch {
	case c.done || depth == 0:
		return false
	case c.movedAt > x.halfway || c.op == opSleep || c.enabled():
		return true
	case c.op == sched.OpWait:
		return x.hasOldAlarm(x.search.maxSteps / 2)
	}
	return slices.ContainsFunc(x.holders(c), func(holder *client) bool { return holder != c && x.mayGoOn(holder, depth-1) })
}

func (x *execution) judge(stranded []*client, despite string) {
	if len(stranded) == 0 {
		return
	}
	kind, detail := Leak, "a goroutine has not ended after the final checks"
	if slices.ContainsFunc(stranded, x.lockedOut) {
		kind, detail = Deadlock, "a goroutine waits for a lock that nobody will release"
	}
	x.finding = &Finding{Kind: kind, Err: errors.New(detail + despite + x.unfinished())}
}

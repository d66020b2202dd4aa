package explore

import (
	"fmt"
	"slices"
)

// This file decides when a run has gone on for too long. Waiting for time to pass is no livelock,
// whether a client does so asleep, while a janitor ticks, or at work.

// Multiples of WithMaxSteps.
const (
	soloFactor     = 100 // for the set-up and the final checks
	overtimeFactor = 20  // on top, for loops that may be waiting for the clock
	vainFactor     = 20  // for goroutines that timers wake, while no declared client moves
	dozeFactor     = 200 // for those in the whole run
)

// limits is what a run has used up.
type limits struct {
	counted     int // steps of the clients
	soloCounted int // of the set-up and the final checks
	lingered    int // of goroutines, between the clients' end and the final checks

	// A goroutine's steps are dozed if they follow a move of the clock, and no declared client has moved.
	credit  int // how many more may be, before the clock moves again
	dozed   int
	stretch int // of those, since a declared client last moved

	// longLoop is 0 until the run is in overtime. Time then passes for a client that has repeated a
	// step so often.
	longLoop int
}

// charge counts a step of c, in the given counter unless it is dozed.
func (x *execution) charge(c *client, counter *int) {
	if !c.spawned {
		x.credit, x.stretch = 0, 0
	}
	if x.credit == 0 {
		*counter++
		return
	}
	x.credit--
	x.dozed++
	x.stretch++
}

// overrun reports a livelock if a counter has reached its limit, and overtime cannot help.
func (x *execution) overrun(counter, limit int) bool {
	if counter < limit && x.dozed/dozeFactor < x.search.maxSteps {
		return false
	}
	if x.longLoop == 0 && (x.clock.client != nil || x.clock.readings > 0) {
		for _, c := range x.contenders() {
			for _, r := range c.attempts {
				x.longLoop = max(x.longLoop, r.all/2)
			}
		}
	}
	if x.longLoop > 0 && (counter-limit)/overtimeFactor < x.search.maxSteps && x.dozed/dozeFactor < x.search.maxSteps {
		return false
	}
	if x.foundLivelock(counter + x.dozed); counter < limit {
		x.doubt = fmt.Errorf("%w: cannot explore this, because timers kept goroutines busy for %s, and the run's clock has only reached %v; "+
			"shorten the wait, lengthen their periods, or raise WithMaxSteps%s", ErrStuck, count(x.dozed, "step"), x.clock.now, x.unfinished())
	}
	return true
}

// ticksInVain reports whether timers have long woken none but goroutines, and no alarm is far off.
func (x *execution) ticksInVain() bool {
	return x.stretch/vainFactor >= x.search.maxSteps && !x.hasOldAlarm(x.search.maxSteps)
}

// hasOldAlarm reports whether an alarm has been waiting through more than so many dozed steps.
func (x *execution) hasOldAlarm(steps int) bool {
	return slices.ContainsFunc(x.clock.triggers, func(t *trigger) bool {
		return t.isAlarm() && x.dozed-t.setAt > steps && t.at-x.clock.now <= never && (t.heard == nil || t.heard())
	})
}

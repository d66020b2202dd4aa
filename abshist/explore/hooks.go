package explore

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file is what instrumented code calls: an execution's side of sched.Explorer. All of it runs
// on the running client's coroutine, except Owns.

// The steps that this package names itself.
const (
	opBlock = "ghost"
	opCall  = "call"
	opClock = "Since"
	opSpin  = "Spin"
)

func (x *execution) Owns() bool          { return onWorker() }
func (x *execution) Tiny() bool          { return !x.search.normalSizes }
func (x *execution) Violation(err error) { x.found(Violation, err) }
func (x *execution) Step(op string)      { x.Block(op, nil) }
func (x *execution) Steps() int64        { return x.search.steps + int64(len(x.moves)+x.soloSteps+x.skipped) }
func (x *execution) Limit(n int64)       { x.search.stepLimit = n }

// Rehearsal keeps a monitor from saving its violation's history. A search runs a failing scenario
// many times, and traces only the run that it reports.
func (x *execution) Rehearsal() bool { return !x.tracing }

func (x *execution) alone() bool { return x.phase == settingUp || x.phase == checking }

// deciding reports whether the picker has a say.
func (x *execution) deciding() bool { return !x.alone() && x.rounds <= lateRounds }

func (x *execution) Block(op string, ready func() bool) {
	c := x.running
	c.retrying, c.skipped, c.on = false, false, nil
	x.offer(op, ready)
	if op != opCall && !c.released {
		x.changes++ // for all that is known
	}
}

// offer returns when the running client may take a step.
func (x *execution) offer(op string, ready func() bool) {
	c := x.running
	if !x.over() {
		c.op, c.ready = op, ready
		if x.tracing && op != opGoesOn {
			c.site = callSite()
		}
		switch {
		case x.inBlock != nil:
			x.stepInBlock(c)
		case x.phase == starting:
			c.worker.pause()
		default:
			if x.schedule(); x.last != c {
				c.worker.pause()
			}
		}
	}
	if x.over() {
		x.stepLate(c, op, ready)
	}
}

func (x *execution) stepInBlock(c *client) {
	x.print.addText(c.op)
	switch x.blockSteps++; {
	case c.ready != nil:
		x.found(BadBlock, fmt.Errorf("%s%s waits inside an atomic block; wait before the watcher's Lock", c.op, x.here()))
	case x.blockSteps > 1:
		x.found(BadBlock, fmt.Errorf("%s%s is a second step in one atomic block, which hides interleavings; "+
			"give each step its own block, and read with Peek in ghost code", c.op, x.here()))
	case x.tracing && !x.alone():
		x.trace[x.stepLine].label(c.op, c.site)
	}
}

// maxLateSteps is how many steps a client may take after a finding. One that takes more has
// recovered from being aborted, or loops in a deferred call.
const maxLateSteps = 1000

// stepLate handles a step after a finding. It aborts c, but not while that would leave a lock or a
// monitor held, and then lets c's deferred calls take any step that does not wait.
func (x *execution) stepLate(c *client, op string, ready func() bool) {
	if c.lateSteps++; c.lateSteps > maxLateSteps {
		runtime.Goexit()
	}
	if c.keep && x.inBlock == nil && x.outlasts(c, op, ready) {
		return
	}
	// If another client died in a block, its monitor stays locked, and c must not go on to call it.
	spared := c.aborted || x.inBlock == c || op == sched.OpUnlock && x.inBlock == nil
	if !spared || ready != nil && !ready() {
		c.abort()
	}
}

func (x *execution) Enter() {
	if x.inBlock != nil {
		x.found(BadBlock, errors.New("an atomic block is opened inside another"+x.here()+"; end the first with the watcher's Unlock"))
		x.running.abort() // the monitor may be locked for good
	}
	x.Step(opBlock)
	if x.inBlock != nil {
		x.running.abort() // another client failed inside a block meanwhile
	}
	x.inBlock, x.blockSteps = x.running, 0
}

func (x *execution) Leave() { x.inBlock = nil }

// Spin makes the schedule fair. The caller's next step comes after a step of some other client, and
// after one of each client that has taken none since the caller's previous Spin, as long as they can
// run. So two spinners cannot starve the client that they wait for.
func (x *execution) Spin() {
	c := x.running
	switch {
	case x.over() || x.inBlock != nil:
		x.Block(opSpin, func() bool { return false })
	case c.spun || x.alone():
		x.Step(opSpin) // the loop has no step of its own
	}
	if len(x.clock.triggers) > 0 && !x.over() {
		if canRun, _ := x.others(c); !canRun {
			x.leap() // whoever it waits for is asleep
		}
	}
	x.giveWay(c)
}

func (x *execution) giveWay(c *client) {
	x.events++
	c.spun, c.spunAgo, c.spunAt = true, c.spunAt, x.events
}

// owes reports whether other must go before c, which has spun. Of two that have, only the later owes,
// so they never wait for each other.
func (c *client) owes(other *client) bool {
	return other.movedAt < c.spunAgo && other.spunAt < c.spunAt
}

func (x *execution) Choose(n int) int {
	switch {
	case n < 1:
		panic(fmt.Sprintf("step: IntN(%d): pass 1 or more", n))
	case n == 1:
		return 0
	case !x.deciding() || x.over():
		return int(rand.New(&x.soloRandom).Uint64N(uint64(n)))
	case x.draws == x.search.maxSteps:
		x.finding = &Finding{Kind: Livelock, Err: fmt.Errorf(
			"no end after %s from step.IntN%s; the schedule may repeat one for ever, so bound the loop", count(x.draws, "number"), x.here())}
		return 0
	}
	x.draws++
	x.print.add(n)
	picked := x.picker.number(x, n)
	x.decide(decision{options: n, free: n, picked: picked, chooser: x.running})
	x.print.add(picked)
	if x.tracing {
		entry := Step{Client: x.running.name}
		entry.label(fmt.Sprintf("chose %d of %d", picked, n), callSite())
		x.trace = append(x.trace, line{Step: entry})
	}
	return picked
}

// Now advances the clock on every second reading. The schedule chooses whether on the odd or the
// even ones, so any two successive readings are equal in one run and differ in another.
func (x *execution) Now() int64 {
	if x.inBlock == nil {
		x.Step(opClock)
	}
	if !x.clockSet && !x.alone() {
		x.clockSet = true
		x.clockReads += int64(x.Choose(2))
	}
	x.clockReads++
	return (x.clockReads + 1) / 2 * int64(time.Millisecond)
}

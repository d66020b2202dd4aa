package explore

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// schedule decides who takes the next step, and sets x.last to that client. It sets nil if the phase
// is at its end, or with a finding if none may go on.
func (x *execution) schedule() {
	previous := x.last
	x.last = nil
	if x.shares {
		x.letOutsidersRest()
	}
	var options []*client
	switch x.phase {
	case racing:
		options = x.racers(previous)
	case settling:
		options = x.settlers(previous)
	default:
		x.scheduleAlone(previous)
	}
	if len(options) == 0 {
		return
	}

	free := len(options)
	if options[0] == previous {
		free = 1
	}
	if k := &x.clock; len(k.triggers) > 0 && x.phase == racing && x.mayFireEarly() {
		options = append(options, k.client)
		if k.offers++; previous == k.client && k.vain {
			free++
		}
	}
	picked := 0
	if len(options) > 1 {
		for _, option := range options {
			x.print.add(option.id)
		}
		picked = x.picker.client(x, options)
		d := decision{options: len(options), free: free, picked: picked}
		d.clock, d.unbroken = options[len(options)-1] == x.clock.client, options[0] == previous && previous.woken
		x.clock.interrupted = x.clock.interrupted || d.unbroken && picked > 0
		x.decide(d)
	}
	preempts := picked >= free
	if preempts {
		x.preemptions++
	}
	if x.move(options[picked], previous, preempts); x.last == x.clock.client {
		x.fireEarly(preempts)
		x.schedule()
	}
}

// racers returns who may take the next step. If nobody may, the run has a finding or its clients are done.
func (x *execution) racers(previous *client) []*client {
	if x.returned == x.declared { // goroutines only finish the work that they have
		if x.lingered++; x.lingered > 2*x.search.maxSteps { // each step is followed by opGoesOn
			return nil
		}
		return x.runnable(previous, false)
	}
	options := x.runnable(previous, true)
	for ; len(options) == 0; options = x.runnable(previous, true) {
		if !x.idle() {
			x.foundDeadlock()
			return nil
		}
	}
	if x.overrun(x.counted, x.search.maxSteps) {
		return nil
	}
	return options
}

// move records that c takes the next step.
func (x *execution) move(c, previous *client, preempts bool) {
	x.last = c
	x.events++
	c.steps++
	c.spun, c.movedAt = false, x.events
	if c != previous {
		c.asked, c.patience = false, 0
	}
	switch {
	case x.phase == settling:
		x.dozed++
	case c.patience > 0:
		c.patience -= moveCost
	case c.op != opGoesOn:
		x.charge(c, &x.counted)
	}
	if c.op != opCall && c.op != opStart {
		x.search.sight.step(c)
	}
	x.print.add(c.id)
	x.print.addText(c.op)
	x.moves = append(x.moves, move{client: c.id, print: x.print})
	if x.tracing && (c.op != opGoesOn || c != previous) {
		if n := len(x.trace) - 1; c == previous && !c.spawned && x.trace[n].Op == opStart {
			preempts, x.trace = x.trace[n].Preempts, x.trace[:n] // its first step shows that it has started
		}
		x.stepLine = len(x.trace)
		x.trace = append(x.trace, line{Step: Step{Client: c.name, Block: c.op == opBlock, Preempts: preempts}})
		x.trace[x.stepLine].label(c.op, c.site)
	}
}

// runnable returns who may take the next step: previous first, and the rest in order.
func (x *execution) runnable(previous *client, spinners bool) []*client {
	if len(x.clock.triggers) > 0 {
		x.ring()
	}
	options := x.options[:0]
	mayGoOn := previous != nil && x.mayRun(previous, spinners)
	if mayGoOn && !previous.spun {
		options = append(options, previous)
	}
	for _, c := range x.clients {
		if c != previous && x.mayRun(c, spinners) {
			options = append(options, c)
		}
	}
	if len(options) == 0 && mayGoOn {
		options = append(options, previous) // it spins, but there is nobody to give way to
	}
	if x.options = options; x.guards > 0 {
		return x.guardedFirst(options)
	}
	return options
}

// mayRun reports whether c can take its step and, if it has spun, whether that would be fair.
func (x *execution) mayRun(c *client, spinners bool) bool {
	if !c.spun {
		return c.enabled()
	}
	return spinners && c.enabled() && !slices.ContainsFunc(x.clients, func(other *client) bool { return c.owes(other) && other.enabled() })
}

// scheduleAlone makes no decision. The set-up or final check runs until it has to wait, and then it
// and the goroutines take turns.
func (x *execution) scheduleAlone(previous *client) {
	if x.solo[0].done {
		return
	}
	x.soloSteps++
	if x.overrun(x.soloCounted, soloFactor*x.search.maxSteps) {
		return
	}
	for again := true; again; again = x.idle() {
		x.ring()
		if c := x.nextAlone(previous); c != nil {
			x.last, c.spun = c, false
			x.charge(c, &x.soloCounted)
			return
		}
	}
	x.foundDeadlock()
}

// nextAlone returns previous if it can go on, and otherwise the next in turn that can, or nil.
func (x *execution) nextAlone(previous *client) *client {
	if !previous.spun && previous.enabled() {
		return previous
	}
	all, options := x.contenders(), x.options[:0]
	after := slices.Index(all, previous) + 1
	for i := range all {
		if c := all[(after+i)%len(all)]; c.enabled() {
			options = append(options, c)
		}
	}
	if x.options = options; len(options) == 0 {
		return nil
	}
	return x.guardedFirst(options)[0]
}

// contenders returns the clients that may run in this phase.
func (x *execution) contenders() []*client {
	if !x.alone() {
		return x.clients
	}
	all := slices.Clip(x.solo)
	for _, c := range x.clients {
		if c.spawned {
			all = append(all, c)
		}
	}
	return all
}

func (x *execution) decide(d decision) {
	d.print = x.print
	x.decisions = append(x.decisions, d)
}

// foundDeadlock reports the clients that have not ended: none of them can run.
func (x *execution) foundDeadlock() {
	kind, detail := LostWakeUp, "every client that is left is parked, and nobody remains to wake it"
	if slices.ContainsFunc(x.contenders(), (*client).waitsForLock) {
		kind, detail = Deadlock, "no client that is left can take its next step"
	}
	if x.ticksInVain() {
		detail = fmt.Sprintf("timers woke only goroutines for %s, up to %v on the run's clock; WithMaxSteps waits longer",
			count(x.stretch, "step"), x.clock.now)
	}
	if x.expects {
		detail += ", nor did anything come from outside the run"
	}
	x.finding = &Finding{Kind: kind, Err: errors.New(detail + x.unfinished())}
}

func (x *execution) foundLivelock(steps int) {
	advice := "a loop that waits for another client must call step.Spin, and"
	if sched.Rewritten != "" {
		advice = "loops gave way to the other clients, to no avail, or else"
	}
	x.finding = &Finding{Kind: Livelock, Err: fmt.Errorf("no end after %s; %s a long run needs WithMaxSteps%s",
		count(steps, "step"), advice, x.unfinished())}
}

// unfinished returns a line for each client that has not ended, with the step that it is about to take.
func (x *execution) unfinished() string {
	var b strings.Builder
	for _, c := range x.contenders() {
		if !c.done {
			fmt.Fprintf(&b, "\n  %s: %s at %s", c.name, c.op, x.locate(c))
		}
	}
	return b.String()
}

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
	if x.alone() {
		x.scheduleAlone(previous)
		return
	}
	// Once the declared clients have ended, goroutines only finish the work that they have.
	awaited := x.returned < x.declared
	options := x.runnable(previous, awaited)
	for awaited && len(options) == 0 && x.idle() {
		options = x.runnable(previous, awaited)
	}
	switch {
	case !awaited && (len(options) == 0 || x.counted == x.search.maxSteps):
		return
	case len(options) == 0:
		x.foundDeadlock()
		return
	case x.counted == x.search.maxSteps:
		x.foundLivelock(x.counted)
		return
	}

	c := options[0]
	couldGoOn := c == previous
	if len(options) > 1 {
		for _, option := range options {
			x.print.add(option.id)
		}
		picked := x.picker.client(x, options)
		x.decide(decision{options: len(options), picked: picked, preempts: couldGoOn})
		c = options[picked]
	}
	preempts := couldGoOn && c != previous
	if preempts {
		x.preemptions++
	}
	x.move(c, previous, preempts)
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
	if c.patience > 0 {
		c.patience -= moveCost
	} else if c.op != opGoesOn {
		x.counted++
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
	x.options = options
	return options
}

// mayRun reports whether c can take its step and, if it has spun, whether that would be fair.
func (x *execution) mayRun(c *client, spinners bool) bool {
	if !c.spun {
		return c.enabled()
	}
	return spinners && c.enabled() && !slices.ContainsFunc(x.clients, func(other *client) bool { return c.owes(other) && other.enabled() })
}

// soloFactor is how many times the clients' steps the set-up and the final checks may take.
const soloFactor = 100

// scheduleAlone makes no decision. The set-up or final check runs until it has to wait, and then it
// and the goroutines take turns.
func (x *execution) scheduleAlone(previous *client) {
	if x.solo[0].done {
		return
	}
	if x.soloSteps++; x.soloSteps > soloFactor*x.search.maxSteps {
		x.foundLivelock(x.soloSteps - 1)
		return
	}
	for again := true; again; again = x.idle() {
		x.ring()
		if !previous.spun && previous.enabled() {
			x.last = previous
			return
		}
		all := x.contenders()
		after := slices.Index(all, previous) + 1
		for i := range all {
			if c := all[(after+i)%len(all)]; c.enabled() {
				x.last, c.spun = c, false
				return
			}
		}
	}
	x.foundDeadlock()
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
	for _, c := range x.contenders() {
		if !c.done && c.op != sched.OpWait {
			kind, detail = Deadlock, "no client that is left can take its next step"
		}
	}
	if x.outsiders {
		detail += fmt.Sprintf(", nor did anything come in %v on a channel made outside the run", grace)
	}
	x.finding = &Finding{Kind: kind, Err: errors.New(detail + unfinished(x.contenders()))}
}

func (x *execution) foundLivelock(steps int) {
	advice := "a loop that waits for another client must call step.Spin, and"
	if sched.Rewritten != "" {
		advice = "loops gave way to the other clients, to no avail, or else"
	}
	x.finding = &Finding{Kind: Livelock, Err: fmt.Errorf("no end after %s; %s a long run needs WithMaxSteps%s",
		count(steps, "step"), advice, unfinished(x.contenders()))}
}

// unfinished returns a line for each client that has not ended, with the step that it is about to take.
func unfinished(clients []*client) string {
	var b strings.Builder
	for _, c := range clients {
		if !c.done {
			fmt.Fprintf(&b, "\n  %s: %s at %s", c.name, c.op, c.site)
		}
	}
	return b.String()
}

package explore

import (
	"errors"
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// schedule decides who takes the next step, and sets x.last to that client. It sets nil if all have
// ended, or with a finding if none may go on.
func (x *execution) schedule() {
	previous := x.last
	x.last = nil
	options := x.runnable(previous)
	switch {
	case len(options) == 0:
		x.foundDeadlock(x.clients...)
		return
	case len(x.moves) == x.search.maxSteps:
		x.foundLivelock(len(x.moves), x.clients...)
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

	x.last = c
	c.steps++
	if c.op != opCall {
		x.search.sight.step(c)
	}
	c.spun, c.waitsFor = false, 0
	for _, other := range x.clients {
		other.waitsFor &^= c.bit()
		other.unseen &^= c.bit()
	}
	x.print.add(c.id)
	x.print.addText(c.op)
	x.moves = append(x.moves, move{client: c.id, print: x.print})
	if x.tracing {
		x.stepLine = len(x.trace)
		x.trace = append(x.trace, line{Step: Step{Client: c.name, Block: c.op == opBlock, Preempts: preempts}})
		x.trace[x.stepLine].label(c.op, c.site)
	}
}

// runnable returns who may take the next step: previous first, and the rest in order.
func (x *execution) runnable(previous *client) []*client {
	var enabled clientSet
	for _, c := range x.clients {
		if !c.done && (c.ready == nil || c.ready()) {
			enabled |= c.bit()
		}
	}
	fair := func(c *client) bool { return enabled&c.bit() != 0 && enabled&c.waitsFor == 0 }
	x.options = x.options[:0]
	if previous != nil && !previous.spun && fair(previous) {
		x.options = append(x.options, previous)
	}
	for _, c := range x.clients {
		if c != previous && fair(c) {
			x.options = append(x.options, c)
		}
	}
	if len(x.options) == 0 && previous != nil && fair(previous) {
		x.options = append(x.options, previous) // it spins, but there is nobody to give way to
	}
	return x.options
}

func (x *execution) decide(d decision) {
	d.print = x.print
	x.decisions = append(x.decisions, d)
}

// foundDeadlock reports those of the clients that have not ended, if any: none of them can run.
func (x *execution) foundDeadlock(clients ...*client) {
	waiting := unfinished(clients)
	if waiting == "" {
		return
	}
	kind, detail := LostWakeUp, "every client that is left is parked, and nobody remains to wake it"
	for _, c := range clients {
		if !c.done && c.op != sched.OpWait {
			kind, detail = Deadlock, "no client that is left can take its next step"
		}
	}
	x.finding = &Finding{Kind: kind, Err: errors.New(detail + waiting)}
}

func (x *execution) foundLivelock(steps int, clients ...*client) {
	x.finding = &Finding{Kind: Livelock, Err: fmt.Errorf(
		"no end after %s; a loop that waits for another client must call step.Spin, and a long run needs WithMaxSteps%s",
		count(steps, "step"), unfinished(clients))}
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

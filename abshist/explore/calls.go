package explore

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file follows the clients' recorded calls, and refuses a pass on code that was not seen.

func (x *execution) Call(op string, describe func() string) {
	if x.alone() || x.inBlock != nil {
		return
	}
	c := x.running
	x.Step(opCall)
	if _, met := x.search.sight.ops[op]; !met {
		x.search.sight.ops[op] = false
	}
	c.inCall, c.newCalls = true, append(c.newCalls, op)
	if x.telling() {
		x.trace[x.stepLine].detail = describe()
	}
}

func (x *execution) Return(describe func() string) {
	x.running.inCall, x.running.newCalls = false, x.running.newCalls[:0]
	clear(x.running.attempts) // the next call is no retry of this one
	x.clock.stride = 0
	x.Note(func() string { return "return " + describe() })
}

// A sight is what a search has seen take a shared-memory step, in any of its runs.
type sight struct {
	names   []string        // of the clients, in the run that had the most
	clients uint64          // who has taken one: a bit for each seat
	ops     map[string]bool // for each recorded operation, whether a call of it has
}

func (s *sight) meet(clients []*client) {
	for _, c := range clients {
		if !c.spawned && c.seat == len(s.names) {
			s.names = append(s.names, c.name)
		}
	}
}

// step notes that c takes a shared-memory step.
func (s *sight) step(c *client) {
	if !c.spawned {
		s.clients |= 1 << c.seat
	}
	for _, op := range c.newCalls {
		s.ops[op] = true
	}
	c.newCalls = c.newCalls[:0]
}

// blind returns an error if the runs cannot have interleaved what the scenario is meant to test.
func (s *sight) blind() error {
	var clients, ops []string
	for id, name := range s.names {
		if s.clients&(1<<id) == 0 {
			clients = append(clients, name)
		}
	}
	for _, op := range slices.Sorted(maps.Keys(s.ops)) {
		if !s.ops[op] {
			ops = append(ops, op)
		}
	}
	var who string
	switch {
	case len(s.names) < 2:
		return nil
	case len(ops) > 0:
		who = "the calls of " + strings.Join(ops, ", ")
	case len(s.names)-len(clients) < 2:
		who = strings.Join(clients, ", ")
	default:
		return nil
	}
	advice := "plain variables, sync, sync/atomic and channels are no steps, so run abshist test, share memory through package step,"
	if sched.Rewritten != "" {
		advice = "plain variables are no steps, so synchronize them,"
	}
	return fmt.Errorf("%w: %s ran without a switch; %s or call step.Yield before each access", ErrNoSteps, plain.Text(who), advice)
}

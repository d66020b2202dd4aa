package explore

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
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
	x.Note(func() string { return "return " + describe() })
}

// A sight is what a search has seen take a shared-memory step, in any of its runs.
type sight struct {
	names   []string        // of the clients, in the run that had the most
	clients clientSet       // who has taken one
	ops     map[string]bool // for each recorded operation, whether a call of it has
}

func (s *sight) meet(clients []*client) {
	for _, c := range clients[min(len(s.names), len(clients)):] {
		s.names = append(s.names, c.name)
	}
}

// step notes that c takes a shared-memory step.
func (s *sight) step(c *client) {
	s.clients |= c.bit()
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
	return fmt.Errorf("%w: %s ran without a switch; plain variables, sync, sync/atomic and channels are no steps, "+
		"so share memory through package step, or call step.Yield before each access", ErrNoSteps, plain.Text(who))
}

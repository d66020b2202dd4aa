package explore

import (
	"slices"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file knows who holds the locks of rewritten code, and steers round those of the standard library.

func (x *execution) Hold(lock unsafe.Pointer) { x.running.holds = append(x.running.holds, lock) }

func (x *execution) Release(lock unsafe.Pointer) {
	drop := func(c *client) bool {
		i := slices.Index(c.holds, lock)
		if i >= 0 {
			c.holds = slices.Delete(c.holds, i, i+1)
		}
		return i >= 0
	}
	_ = drop(x.running) || slices.ContainsFunc(x.clients, drop) // any goroutine may unlock
}

func (c *client) waitsForLock() bool {
	return !c.done && c.op != sched.OpWait && c.op != opSleep && c.op != opGate && !c.enabled()
}

// holders returns who holds the lock that c waits for, as far as that is known.
func (x *execution) holders(c *client) (list []*client) {
	for _, other := range x.contenders() {
		if slices.Contains(other.holds, c.on) {
			list = append(list, other)
		}
	}
	return list
}

// A logger of the standard library calls its writer under a lock that is no step. If the run switched
// there to a client that logs too, that one would block for real. So a client in such a writer is
// guarded: it goes on for as long as it can, and others wait at a gate before they log.

const opGate = "log"

func (x *execution) Guarded() (leave func()) {
	x.Unscheduled("a writer that a logger calls under its own lock" + x.Here())
	c := x.running
	c.guards++
	x.guards++
	return func() {
		if !c.released {
			c.guards--
			x.guards--
			x.gateOpen = false
		}
	}
}

func (x *execution) Gate() {
	if c := x.running; x.guards > c.guards {
		x.Block(opGate, func() bool { return x.guards == c.guards || x.gateOpen })
	}
}

// openGate is a last resort, for a writer that waits for a client which uses another logger.
func (x *execution) openGate() bool {
	opens := x.guards > 0 && !x.gateOpen
	x.gateOpen = x.gateOpen || opens
	return opens
}

// guardedFirst narrows options to a client that is guarded or, failing that, holds a lock that one needs.
func (x *execution) guardedFirst(options []*client) []*client {
	for _, c := range x.contenders() {
		if c.guards == 0 || c.done {
			continue
		}
		urgent := []*client{c}
		if c.waitsForLock() {
			urgent = x.holders(c)
		}
		if i := slices.IndexFunc(options, func(o *client) bool { return !o.spun && slices.Contains(urgent, o) }); i >= 0 {
			return options[i : i+1]
		}
	}
	return options
}

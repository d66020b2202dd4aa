package explore

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"unsafe"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file is what rewritten code calls: an execution's side of sched.Host, with retry.go, clock.go,
// locks.go, outsiders.go and caveats.go.

var _ sched.Host = (*execution)(nil)

// Two points at which others may run, though no memory is touched.
const (
	opStart  = "start"   // of a goroutine
	opGoesOn = "goes on" // after a step, to the plain reads and writes that follow it
)

func (x *execution) Before(op string, on unsafe.Pointer, ready func() bool) {
	if x.running.on = on; x.touched != nil && on != nil {
		x.touched[on] = callSite()
	}
	if !x.skips(attempt{op, on}, ready, false) {
		x.offer(op, ready)
	}
}

func (x *execution) After(effect sched.Effect) {
	c := x.running
	c.foreign = false
	if effect != sched.Read {
		x.changes++
	} else if c.retrying {
		return
	}
	if effect != sched.Acquired && !x.over() && !x.alone() && x.inBlock == nil {
		x.offer(opGoesOn, nil)
	}
}

func (x *execution) Fatal(text string) {
	x.found(Panic, errors.New(text+stack()))
	x.running.abort()
}

func (x *execution) Go(f func()) {
	if x.over() {
		return
	}
	x.spawned++
	c := &client{name: fmt.Sprint("goroutine ", x.spawned), body: f, id: len(x.clients), spawned: true, op: opStart}
	c.lineage, c.born = callerLineage(), x.clock.now
	if x.tracing {
		c.site = callSite()
	}
	x.clients = append(x.clients, c)
	x.changes++
}

// Random gives each client numbers of its own, so that one's do not depend on when the others draw.
// The first client carries on with the set-up's: a table then grows at the same insert, whichever of the
// two has filled it.
func (x *execution) Random() uint64 {
	c := x.running
	if !c.spawned && c.seat == 0 {
		return x.soloRandom.Uint64()
	}
	if c.random == nil {
		var seed fingerprint
		seed.addText(c.name)
		c.random = rand.NewPCG(uint64(seed), uint64(c.id))
	}
	return c.random.Uint64()
}

func (x *execution) AtEnd(f func()) { x.atEnd = append(x.atEnd, f) }

func (x *execution) Over() bool { return x.over() }

func (x *execution) Self() int {
	if x.alone() && !x.running.spawned {
		return 1
	}
	return x.running.id + 2
}

package queue

import (
	"context"
	"math"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A room is where goroutines wait for something that another goroutine will do.
//
// A waiter counts itself in, tries once more, and parks for a token. A waker does its deed, then
// reads the count. So the waiter sees the deed or the waker sees the waiter; while nobody waits, a
// waker pays one load. Neither takes a lock, so neither can stall the other.
type room struct {
	// unserved is the number of waiters less the number of tokens, or more than that while a waker
	// is between its two steps. It is negative when waiters have left their tokens behind; those
	// wake later waiters once for nothing.
	unserved step.Int64
	tokens   chan struct{}
}

func (r *room) init() {
	r.tokens = make(chan struct{}, math.MaxInt32) // elements of size zero take no memory
}

func (r *room) occupied() bool { return r.unserved.Load() > 0 }

// wake wakes up to n waiters.
func (r *room) wake(n int) {
	for ; n > 0 && r.occupied(); n-- {
		// The token goes first, so that a waker stalled here hides no waiter from the next one.
		step.Signal(r.tokens)
		r.unserved.Add(-1)
	}
}

func (r *room) wakeAll() { r.wake(math.MaxInt) }

// wait calls try until it returns true, and returns false if ctx is done first. Whoever takes a
// token tries again, so no wake-up is lost.
func (r *room) wait(ctx context.Context, try func() bool) bool {
	if r.spin(try) {
		return true
	}
	for {
		r.unserved.Add(1)
		if done := try(); done || !step.Wait(r.tokens, ctx.Done()) {
			r.unserved.Add(-1)
			return done
		}
		if try() {
			return true
		}
	}
}

var Spins, SpinPause, Backoff = 2, 2000, 2000

func (r *room) spin(try func() bool) bool {
	if step.Exploring() {
		return false
	}
	for range Spins {
		cpu.Pause(SpinPause)
		if try() {
			return true
		}
	}
	return false
}

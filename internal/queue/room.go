package queue

import (
	"math"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A room is where goroutines wait for something that another goroutine will do.
//
// A waiter counts itself in, looks once more, and parks for a token. A waker does its deed, then
// reads the count. So the waiter sees the deed or the waker sees the waiter; while nobody waits, a
// waker pays one load. Neither takes a lock, so neither can stall the other.
type room struct {
	// unserved is the number of waiters less the number of tokens, or more than that while a waker
	// is between its two steps. It is negative when waiters have left their tokens behind; those
	// wake later waiters once for nothing.
	unserved step.Int64
	tokens   chan struct{}

	// brisk says that the last wait ended with a surplus, so the other side is streaming. The next
	// waiter then pauses once before it parks, which lets a run build up and spares the other side
	// a wake-up. In a request-and-reply exchange there is no surplus, and parking at once is best:
	// the scheduler hands over the processor, and no cache line moves.
	brisk    step.Bool
	patience int // the length of that pause
}

// init prepares r for a queue of the given capacity, or 0.
func (r *room) init(capacity int) {
	r.patience = longPause
	if capacity > 0 {
		// No more than capacity values can build up, so the pause must cost little for each.
		const cyclesPerValue = 32
		r.patience = min(capacity, longPause/cyclesPerValue) * cyclesPerValue
	}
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

// enter is for a caller whose try has failed. If it returns true the caller must park, and either
// way then try again; so whoever takes a token tries, and no wake-up is lost.
func (r *room) enter(first bool, worthTrying func() bool) bool {
	if first && r.brisk.Load() {
		cpu.Pause(r.patience)
		return false
	}
	r.unserved.Add(1)
	if worthTrying() {
		r.leave()
		return false
	}
	return true
}

// park reports whether a token came before done. If not, the caller must leave.
//
// Callers have their own loops around it, so that it inlines into them: after a goroutine switch
// the processor mispredicts the return from every frame that lay under it.
func (r *room) park(done <-chan struct{}) bool { return step.Wait(r.tokens, done) }

func (r *room) leave() { r.unserved.Add(-1) }

// served is for a caller that has waited and got what it came for, and says whether there is more.
// If so it wakes another waiter, since whoever should have done that may have stalled.
func (r *room) served(surplus bool) {
	if surplus {
		r.wake(1)
	}
	if !step.Exploring() && r.brisk.Load() != surplus { // only a pause depends on it
		r.brisk.Store(surplus)
	}
}

package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// The phases of a waiter, in the low bits of its state.
const (
	waiting = iota // the call can be served
	trying         // the call is awake, and acts for itself
	served         // another goroutine has ended the call's wait
	vacant         // the call has left
	phase   = 3
)

// The other bits of the state. A new waiter has none.
const (
	awake   = 4 << iota // the call will look at its state before it parks
	held                // another goroutine is at the parcel, and only that one clears this bit
	granted             // room is reserved for the call
	final               // no enqueue can take effect here, and no later call can use the waiter
	lap                 // the rest counts the call's changes of state, so that no state comes twice
)

// A waiter is a call's place in a line.
type waiter[T any] struct {
	state step.Uint64
	next  step.Pointer[waiter[T]] // itself once it has left the head of the line

	grantedAt step.Uint64 // of a granted producer: no less than the slots vacated when it was granted

	// Fixed. A waiter is used again only by a call for which these are right.
	since uint64          // a reading of the line's turns, from within the call
	done  <-chan struct{} // of the call's context
	bell  *bell           // passes to whoever makes the waiter both vacant and final

	// The parcel belongs to whoever holds the waiter, and otherwise to the call unless that is waiting.
	parcel[T]
}

// A parcel is the value that a call brings or is given, and the ghost through which another completes that call.
type parcel[T any] struct {
	call  Call[T]
	value T
}

// A bell is what a call parks on. A ring means only "look again", so a stray one is harmless.
type bell struct{ c chan struct{} }

// ring wakes the call of w, which was seen in state st, unless that has been done.
func (w *waiter[T]) ring(st uint64) {
	if st&awake == 0 {
		// The ring goes first, so that a goroutine stalled here hides no sleeper from the next one.
		step.Signal(w.bell.c)
		w.state.CompareAndSwap(st, st|awake)
	}
}

// cancelled reports whether the context of w's call is done.
func (w *waiter[T]) cancelled() bool { return w.done != nil && isClosed(w.done) }

// become is for w's own call. It changes the phase and the awake bit, unless the call has been
// served, and returns the state that results.
func (w *waiter[T]) become(to uint64) uint64 {
	for {
		st := w.state.Load()
		if st&phase == served {
			return st
		}
		if next := st&^(phase|awake) + lap + to; w.state.CompareAndSwap(st, next) {
			return next
		}
	}
}

// hold gives the caller w's parcel, if w is still in state st. It must then serve w, or release it.
func (w *waiter[T]) hold(st uint64) bool { return w.state.CompareAndSwap(st, st|held) }

// serve ends the wait of w's call, unless its state has changed since it was held. Call wake next.
// The room that it was granted, if any, is now the caller's.
func (w *waiter[T]) serve(st uint64) bool { return w.state.CompareAndSwap(st|held, st&^granted|served) }

func (w *waiter[T]) wake(st uint64) { w.ring(st&^granted | served) }

// release ends a hold. It clears the parcel, unless that is the call's own and is still on offer.
func (w *waiter[T]) release(offered bool) {
	for {
		st := w.state.Load()
		if !offered || st&phase != waiting {
			w.parcel = parcel[T]{}
		}
		if w.state.CompareAndSwap(st, st&^held) {
			return
		}
	}
}

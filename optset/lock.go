package optset

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// This file has a leaf's lock. It is a bit of the state, so one write takes it and warns the readers,
// and one more lets it go and tells them what has changed.

// waiters are the goroutines that sleep until a leaf is unlocked.
type waiters struct {
	gate step.Mutex               // held by the first, while the others wait for it
	bell step.Pointer[step.Mutex] // the first sleeps until this is unlocked, by whoever takes it from here
}

// tryLock locks l if it is not busy, and returns the state that it had.
func (l *leaf[K, V]) tryLock() (leafState, bool) {
	state := l.load()
	return state, state&busy == 0 && l.state.CompareAndSwap(uint64(state), uint64(state|locked))
}

// lock is tryLock that fails only for a retired leaf.
func (l *leaf[K, V]) lock() (leafState, bool) {
	for {
		if state, ok := l.tryLock(); ok || state&retired != 0 {
			return state, ok
		}
		l.await()
	}
}

// unlock gives a locked leaf its next state.
func (l *leaf[K, V]) unlock(state leafState) {
	if l.store(state); l.bell.Load() != nil {
		l.ring()
	}
}

// open lets updates into a new leaf.
func (l *leaf[K, V]) open() { l.unlock(l.load() &^ locked) }

func (w *waiters) ring() {
	if bell := w.bell.Swap(nil); bell != nil {
		bell.Unlock()
	}
}

// Pauses, in cycles, and what counts as running flat out.
const (
	glance     = 150
	glances    = 32 // before a goroutine goes to sleep
	shortPause = 24_000
	longPause  = 200_000
	flatOut    = 4 // changes to one leaf within a short pause
)

// await returns once l has been unlocked, and reports whether it stopped spinning for that.
func (l *leaf[K, V]) await() (slept bool) {
	for range step.Size(glances, 1) {
		if l.load()&locked == 0 {
			return false
		}
		cpu.Pause(glance)
	}
	l.gate.Lock()
	defer l.gate.Unlock()
	bell := new(step.Mutex)
	bell.Lock()
	if l.bell.Store(bell); l.load()&locked != 0 {
		bell.Lock()
	}
	return true
}

// backOff is for an update that must search again, having found p and c in this leaf's stretch.
//
// Goroutines that take turns at one spot pass a dozen cache lines back and forth for each update, and
// get most done if the turns are long. One that works between its calls gains nothing from a long
// turn, so the loser of a race stands back for long only if the winner is seen to run flat out.
func (l *leaf[K, V]) backOff(p, c *node[K, V]) {
	if l.await() || step.Exploring() || adjacent(p, c) {
		return
	}
	before := l.load()
	cpu.Pause(shortPause)
	if after := l.load(); after.changes()-before.changes() >= flatOut {
		cpu.Pause(longPause)
	}
}

// changes counts a leaf's updates, from an arbitrary origin.
func (st leafState) changes() int { return 2*st.used() - st.nodes() }

// Package turns has the lock of a monitor, which busy goroutines take in long turns.
package turns

import (
	"sync"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/internal/cpu"
)

// Pauses, in cycles.
const (
	glance  = 2000   // longer than the gap between a busy goroutine's blocks
	longest = 64_000 // they double up to this, so a turn is about twice as long
)

// A Lock is a mutex that is held briefly and often, and guards much memory. To hand it over moves all
// that to another core's cache, so a goroutine that finds it taken stands back for a while, as long as
// others go on using it. That also leaves the goroutine in mid-operation while they finish, which is
// what finds bugs.
type Lock struct {
	mu   sync.Mutex
	idle atomic.Bool // set by the goroutine that stands back, and cleared by whoever locks

	// Held by the one goroutine that may wait for mu. Were a crowd to wait there, mu would be handed from
	// each to the next, and every step would cost a trip through the scheduler.
	gate sync.Mutex
}

// Lock locks l.
func (l *Lock) Lock() {
	if !l.mu.TryLock() {
		l.contend()
	}
	if l.idle.Load() {
		l.idle.Store(false)
	}
}

func (l *Lock) contend() {
	if !l.gate.TryLock() {
		if l.gate.Lock(); l.mu.TryLock() { // it has waited long enough
			l.gate.Unlock()
			return
		}
	}
	defer l.gate.Unlock()
	for cycles := glance; cycles <= longest; cycles *= 2 {
		l.idle.Store(true)
		if cpu.Pause(glance); l.idle.Load() {
			break
		}
		cpu.Pause(cycles)
	}
	l.mu.Lock()
}

// Unlock unlocks l.
func (l *Lock) Unlock() { l.mu.Unlock() }

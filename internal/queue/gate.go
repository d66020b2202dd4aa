package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// The bits of a gate.
const (
	closed  = 1 << iota // for good; while the gate is busy, only the lock's holder may set it
	parked              // a call is in line, or a signal has yet to fire
	held                // the lock
	awaited             // the holder is to wake a goroutine that waits for the lock

	busy = parked | held
)

// A gate is a lock that shares its word with the queue's state. So to lock is also to tell every other
// call, which saves two of the six locked instructions that it takes to park and be woken.
type gate struct {
	step.Uint64
	next  step.Mutex // held by the one goroutine that may set awaited
	alarm step.Mutex // that goroutine locks it twice, and the holder unlocks it in between
}

func (g *gate) isClosed() bool { return g.Load()&closed != 0 }

// tryLock locks g if its word is still st. If st is locked it waits for the holder, and fails: the
// caller may have no need of the lock by then.
func (g *gate) tryLock(st uint64) bool {
	if st&held == 0 {
		return g.CompareAndSwap(st, st|held)
	}
	g.await()
	return false
}

func (g *gate) await() {
	g.next.Lock()
	if st := g.Load(); st&held != 0 {
		g.alarm.Lock()
		if g.CompareAndSwap(st, st|awaited) {
			g.alarm.Lock()
		}
		g.alarm.Unlock()
	}
	g.next.Unlock()
}

// unlock leaves st in the word, which is parked or 0.
func (g *gate) unlock(st uint64) {
	if g.Swap(st|g.Load()&closed)&awaited != 0 {
		g.alarm.Unlock()
	}
}

package step

import (
	"context"
	"runtime"
	"sync"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Mutex is a sync.Mutex whose waits the explorer can see.
type Mutex struct {
	mu sync.Mutex
}

// Lock locks m.
func (m *Mutex) Lock() {
	if s := sched.Current(); s != nil {
		s.Block("Lock", m.free)
	}
	m.mu.Lock()
}

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	announce("TryLock")
	return m.mu.TryLock()
}

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	announce("Unlock")
	m.mu.Unlock()
}

func (m *Mutex) free() bool {
	if !m.mu.TryLock() {
		return false
	}
	m.mu.Unlock()
	return true
}

// Wait parks until it receives from a or b, and reports whether it was a. Either may be nil. Under
// the explorer a channel must be buffered, or only ever closed.
func Wait(a, b <-chan struct{}) bool {
	if s := sched.Current(); s != nil {
		s.Block("Wait", func() bool { return fired(a) || fired(b) })
		if fired(a) && (!fired(b) || s.Choose(2) == 0) {
			b = nil
		} else {
			<-b
			return false
		}
	}
	if b == nil {
		<-a
		return true
	}
	select {
	case <-a:
		return true
	case <-b:
		return false
	}
}

// fired reports whether a receive from c would not block, and consumes nothing.
func fired(c <-chan struct{}) bool {
	if len(c) > 0 {
		return true
	}
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// Signal sends on c if c has room, and reports whether it did.
func Signal(c chan<- struct{}) bool {
	announce("Signal")
	select {
	case c <- struct{}{}:
		return true
	default:
		return false
	}
}

// Close closes c.
func Close(c chan<- struct{}) {
	announce("Close")
	close(c)
}

// Err returns ctx.Err(), as a step: another client may cancel ctx.
func Err(ctx context.Context) error {
	if sched.Enabled && ctx.Done() != nil {
		announce("Err")
	}
	return ctx.Err()
}

// Yield announces a step that this package has no type for, such as cancelling a context. Call it
// just before the step.
func Yield() { announce("Yield") }

// Spin belongs in a loop that cannot end until another goroutine acts. It yields the processor.
func Spin() {
	if s := sched.Current(); s != nil {
		s.Spin()
		return
	}
	runtime.Gosched()
}

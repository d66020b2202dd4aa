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
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			s.Block("Lock", m.free)
			show(s, m, "")
		}
	}
	m.mu.Lock()
}

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	if sched.Enabled {
		if e := announce("TryLock"); e != nil {
			e.Show(m, "gives %s", m.free())
		}
	}
	return m.mu.TryLock()
}

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			s.Step(sched.OpUnlock)
			show(s, m, "")
			if m.free() { // sync.Mutex would end the process, and the finding with it
				panic("step: Unlock of a Mutex that is not locked; pair each Unlock with one Lock")
			}
		}
	}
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
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			s.Block(sched.OpWait, func() bool { return fired(a) || fired(b) })
			if sched.Rewritten != "" && sched.Current() == nil { // the caller has outlived its run
				return Wait(a, b)
			}
			if !fired(a) || fired(b) && s.Choose(2) == 1 {
				show(s, b, "")
				<-b
				return false
			}
			show(s, a, "")
			<-a
			return true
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
	if sched.Enabled {
		if e := announce("Signal"); e != nil {
			e.Show(c, "gives %s", len(c) < cap(c))
		}
	}
	select {
	case c <- struct{}{}:
		return true
	default:
		return false
	}
}

// Close closes c.
func Close(c chan<- struct{}) {
	if sched.Enabled {
		if e := announce("Close"); e != nil {
			e.Show(c, "")
		}
	}
	close(c)
}

// Err returns ctx.Err(), as a step: another client may cancel ctx.
func Err(ctx context.Context) error {
	if sched.Enabled && ctx.Done() != nil {
		if e := announce("Err"); e != nil && ctx.Err() != nil {
			e.Show(nil, "is %s", ctx.Err().Error())
		}
	}
	return ctx.Err()
}

// Yield announces a step that this package has no type for, such as cancelling a context. Call it
// just before the step.
func Yield() {
	if sched.Enabled {
		announce("Yield")
	}
}

// Spin belongs in a loop that cannot end until another goroutine acts. It yields the processor.
// Under the explorer it lets the other clients go first, at no cost in preemptions.
func Spin() {
	if sched.Enabled {
		if s := sched.Current(); s != nil {
			s.Spin()
			return
		}
	}
	runtime.Gosched()
}

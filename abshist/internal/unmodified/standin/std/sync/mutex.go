// Package sync stands in for sync.
//
// A client waits on what its run knows of an object, and then uses the real one, without ever blocking
// in it. So a global that goroutines outside the run use too stays safe.
package sync

import (
	"sync"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type (
	// Mutex is sync.Mutex.
	Mutex = mutex
	// RWMutex is sync.RWMutex.
	RWMutex = rwMutex
	// Cond is sync.Cond.
	Cond = cond
	// WaitGroup is sync.WaitGroup.
	WaitGroup = waitGroup
	// Once is sync.Once.
	Once = once
	// Pool is sync.Pool.
	Pool = pool
	// Map is sync.Map.
	Map = syncMap
)

func address[T any](p *T) unsafe.Pointer { return unsafe.Pointer(p) }

// step announces a step on the object at p, and returns when it may be taken.
func step[T any](h sched.Host, op string, p *T, ready func() bool) {
	h.Before(op, address(p), ready)
	h.Show(p, "")
}

// acquire takes a real lock that no client keeps from the caller.
func acquire(h sched.Host, op string, lock unsafe.Pointer, take func() bool) {
	if !take() {
		h.Contend(op, take)
	}
	h.Hold(lock)
}

// tried ends an attempt to lock.
func tried(h sched.Host, lock unsafe.Pointer, locked bool) bool {
	if locked {
		h.Hold(lock)
		h.Show(nil, "succeeds")
		h.After(sched.Acquired)
	} else {
		h.Show(nil, "fails")
		h.After(sched.Read)
	}
	return locked
}

type mutex struct{ real sync.Mutex }

// held has the mutexes that clients have locked.
var held = run.Table[*mutex, bool]{Undo: func(_ sched.Host, m *mutex, held *bool) {
	if *held && !m.free() {
		m.real.Unlock()
	}
}}

// free asks the real mutex, which may have been overwritten, or unlocked from outside the run.
func (m *mutex) free() bool {
	free := m.real.TryLock()
	if free {
		m.real.Unlock()
	}
	return free
}

func (m *mutex) take(locked *bool) bool {
	ok := m.real.TryLock()
	*locked = *locked || ok
	return ok
}

func (m *mutex) Lock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Lock()
		return
	}
	locked := held.Of(h, m)
	step(h, "Lock", m, func() bool { return !*locked || m.free() })
	acquire(h, "Lock", address(m), func() bool { return m.take(locked) })
	h.After(sched.Acquired)
}

func (m *mutex) TryLock() bool {
	h := sched.Hosting()
	if h == nil {
		return m.real.TryLock()
	}
	step(h, "TryLock", m, nil)
	return tried(h, address(m), m.take(held.Of(h, m)))
}

func (m *mutex) Unlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Unlock()
		return
	}
	step(h, sched.OpUnlock, m, nil)
	locked := held.Of(h, m)
	if h.Over() && !*locked {
		return // a deferred call, of a client that was aborted in Cond.Wait
	}
	if m.free() {
		h.Fatal("sync: unlock of unlocked mutex")
	}
	m.real.Unlock()
	*locked = false
	h.Release(address(m))
	h.After(sched.Wrote)
}

type rwMutex struct{ real sync.RWMutex }

// holders is the clients that hold an RWMutex.
type holders struct {
	readers int
	claimed bool // a writer holds it or waits for the readers, so no other client may enter
	writing bool
}

var rwHeld = run.Table[*rwMutex, holders]{Undo: func(_ sched.Host, m *rwMutex, s *holders) {
	switch {
	case !s.writing && s.readers == 0:
	case m.real.TryLock() || s.writing: // it may have been overwritten
		m.real.Unlock()
	default:
		for range s.readers {
			m.real.RUnlock()
		}
	}
}}

func (m *rwMutex) Lock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Lock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, "Lock", m, func() bool { return !s.claimed })
	if s.claimed = true; s.readers > 0 {
		h.Show(nil, "waits for readers")
		h.After(sched.Acquired)
		step(h, "Lock", m, func() bool { return s.readers == 0 })
	}
	acquire(h, "Lock", address(m), func() bool { s.writing = m.real.TryLock(); return s.writing })
	h.After(sched.Acquired)
}

func (m *rwMutex) TryLock() bool {
	h := sched.Hosting()
	if h == nil {
		return m.real.TryLock()
	}
	s := rwHeld.Of(h, m)
	step(h, "TryLock", m, nil)
	ok := !s.claimed && m.real.TryLock()
	if ok {
		s.claimed, s.writing = true, true
	}
	return tried(h, address(m), ok)
}

func (m *rwMutex) Unlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Unlock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, sched.OpUnlock, m, nil)
	if h.Over() && !s.writing {
		return
	}
	if m.real.TryRLock() {
		m.real.RUnlock()
		h.Fatal("sync: Unlock of unlocked RWMutex")
	}
	m.real.Unlock()
	s.claimed, s.writing = false, false
	h.Release(address(m))
	h.After(sched.Wrote)
}

func (m *rwMutex) RLock() {
	h := sched.Hosting()
	if h == nil {
		m.real.RLock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, "RLock", m, func() bool { return !s.claimed })
	acquire(h, "RLock", address(m), func() bool { return m.takeShare(s) })
	h.After(sched.Wrote) // it lets other readers in
}

func (m *rwMutex) TryRLock() bool {
	h := sched.Hosting()
	if h == nil {
		return m.real.TryRLock()
	}
	s := rwHeld.Of(h, m)
	step(h, "TryRLock", m, nil)
	return tried(h, address(m), !s.claimed && m.takeShare(s))
}

func (m *rwMutex) takeShare(s *holders) bool {
	ok := m.real.TryRLock()
	if ok {
		s.readers++
	}
	return ok
}

func (m *rwMutex) RUnlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.RUnlock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, "RUnlock", m, nil)
	if h.Over() && s.readers == 0 {
		return
	}
	free := s.readers == 0 && m.real.TryLock()
	if free {
		m.real.Unlock()
	}
	if free || s.writing {
		h.Fatal("sync: RUnlock of unlocked RWMutex")
	}
	m.real.RUnlock()
	s.readers = max(s.readers-1, 0) // it may have been locked before the run
	h.Release(address(m))
	h.After(sched.Wrote)
}

func (m *rwMutex) RLocker() sync.Locker { return (*readLocker)(m) }

type readLocker rwMutex

func (r *readLocker) Lock()   { (*rwMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*rwMutex)(r).RUnlock() }

// Package sync stands in for sync.
//
// A client waits on what its run knows of an object, and then uses the real one, which cannot block
// unless a goroutine outside the run holds it. So a global that both use stays safe.
package sync

import (
	"sync"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/standin/run"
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

// step announces a step on the object at p, and returns when it may be taken.
func step[T any](h sched.Host, op string, p *T, ready func() bool) {
	h.Before(op, unsafe.Pointer(p), ready)
	h.Show(p, "")
}

// tried ends an attempt to lock.
func tried(h sched.Host, locked bool) bool {
	if locked {
		h.Show(nil, "succeeds")
		h.After(sched.Acquired)
	} else {
		h.Show(nil, "fails")
		h.After(sched.Read)
	}
	return locked
}

type mutex struct{ real sync.Mutex }

// held has the mutexes that clients hold.
var held = run.Table[*mutex, bool]{Undo: func(m *mutex, held *bool) {
	if *held {
		m.real.TryLock() // it may have been overwritten
		m.real.Unlock()
	}
}}

func (m *mutex) Lock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Lock()
		return
	}
	locked := held.Of(h, m)
	step(h, "Lock", m, func() bool { return !*locked })
	m.real.Lock()
	*locked = true
	h.After(sched.Acquired)
}

func (m *mutex) TryLock() bool {
	h := sched.Hosting()
	if h == nil {
		return m.real.TryLock()
	}
	step(h, "TryLock", m, nil)
	ok := m.real.TryLock()
	if ok {
		*held.Of(h, m) = true
	}
	return tried(h, ok)
}

func (m *mutex) Unlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Unlock()
		return
	}
	step(h, sched.OpUnlock, m, nil)
	free := m.real.TryLock()
	m.real.Unlock()
	if free {
		panic("sync: unlock of unlocked mutex") // the real one would end the process, and the finding with it
	}
	*held.Of(h, m) = false
	h.After(sched.Wrote)
}

type rwMutex struct{ real sync.RWMutex }

// holders is the clients that hold an RWMutex.
type holders struct {
	readers int
	claimed bool // a writer holds it or waits for the readers, so no other client may enter
	writing bool
}

var rwHeld = run.Table[*rwMutex, holders]{Undo: func(m *rwMutex, s *holders) {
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
	m.real.Lock()
	s.writing = true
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
	return tried(h, ok)
}

func (m *rwMutex) Unlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.Unlock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, sched.OpUnlock, m, nil)
	if m.real.TryRLock() {
		m.real.RUnlock()
		panic("sync: Unlock of unlocked RWMutex")
	}
	m.real.Unlock()
	s.claimed, s.writing = false, false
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
	m.real.RLock()
	s.readers++
	h.After(sched.Wrote) // it lets other readers in
}

func (m *rwMutex) TryRLock() bool {
	h := sched.Hosting()
	if h == nil {
		return m.real.TryRLock()
	}
	s := rwHeld.Of(h, m)
	step(h, "TryRLock", m, nil)
	ok := !s.claimed && m.real.TryRLock()
	if ok {
		s.readers++
	}
	return tried(h, ok)
}

func (m *rwMutex) RUnlock() {
	h := sched.Hosting()
	if h == nil {
		m.real.RUnlock()
		return
	}
	s := rwHeld.Of(h, m)
	step(h, "RUnlock", m, nil)
	free := s.readers == 0 && m.real.TryLock()
	if free {
		m.real.Unlock()
	}
	if free || s.writing {
		panic("sync: RUnlock of unlocked RWMutex")
	}
	m.real.RUnlock()
	s.readers = max(s.readers-1, 0) // it may have been locked before the run
	h.After(sched.Wrote)
}

func (m *rwMutex) RLocker() sync.Locker { return (*readLocker)(m) }

type readLocker rwMutex

func (r *readLocker) Lock()   { (*rwMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*rwMutex)(r).RUnlock() }

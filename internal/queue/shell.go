package queue

import (
	"errors"
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// The errors of both queues.
var (
	ErrClosed = errors.New("queue is closed")
	ErrFull   = errors.New("queue is full")
)

// A Writer puts values into a Core. It fails only once the core is sealed.
type Writer[T any] interface {
	// Put enqueues v, and reports whether it did.
	Put(call Call[T], v T) bool
	// PutAll enqueues vs in order, and returns how many went in.
	PutAll(call Call[T], vs []T) int
}

// A Core is a linearizable, unbounded queue that never waits.
type Core[T any] interface {
	Writer[T]
	// Claim dequeues between 1 and limit values, and returns the slots that hold them, which now
	// belong to the caller. It returns none only if the queue was empty at some instant of the call.
	Claim(call Call[T], limit int) []T
	// Seal makes every Put fail that has not yet published its value. Any number of goroutines may
	// call it; each returns only once that holds, and none waits for another.
	Seal()
	// Len is exact at rest, and counts at least the values that are present throughout the call.
	Len() int
}

// Config holds the options of both queues.
type Config struct {
	Monitor  *abshist.Monitor
	Capacity int // 0 for unbounded
}

// CheckMonitor panics unless m can be an argument of pkg's WithMonitor.
func CheckMonitor(pkg string, m *abshist.Monitor) {
	if m == nil {
		panic(pkg + ": WithMonitor(nil): pass abshist.NewMonitor(), or leave the option out")
	}
}

// CheckCapacity panics unless n can be an argument of pkg's WithCapacity.
func CheckCapacity(pkg string, n int) {
	if n < 1 {
		panic(fmt.Sprintf("%s: WithCapacity(%d): the capacity must be at least 1; leave the option out for an unbounded queue", pkg, n))
	}
}

// A Shell is the whole API of a queue, built on its Core.
type Shell[T any] struct {
	// Fixed by NewShell.
	ghost    Ghost[T]
	Inlet[T] // the way in for callers that own no Writer
	core     Core[T]
	capacity int64 // 0 for unbounded
	scrub    bool  // a T can keep memory alive, so a claimed slot is zeroed

	// Read by every enqueue, and written only to close or to wait.
	closed    step.Bool                   // set once the core is sealed
	ready     step.Pointer[chan struct{}] // to be closed by the next enqueue, or nil
	consumers room
	producers room

	_ cpu.Pad
	// used counts, in a bounded queue, the values from just before they are put until just after
	// they are claimed. It never exceeds capacity.
	used step.Int64
	_    cpu.Pad
}

// NewShell wraps core, whose commitment points go to ghost.
func NewShell[T any](core Core[T], ghost Ghost[T], cfg Config) *Shell[T] {
	s := &Shell[T]{ghost: ghost, core: core, capacity: int64(cfg.Capacity), scrub: shallow.HasPointers[T]()}
	s.Inlet = s.NewInlet(core)
	s.consumers.init()
	if s.capacity > 0 {
		s.producers.init()
	}
	return s
}

// Close seals the core and wakes every waiter.
func (s *Shell[T]) Close() {
	if s.closed.Load() {
		return
	}
	s.core.Seal()
	s.closed.Store(true)
	s.consumers.wakeAll()
	s.producers.wakeAll()
	s.fireReady()
}

// Drained reports whether the queue is closed and holds no value.
func (s *Shell[T]) Drained() bool { return s.closed.Load() && s.core.Len() == 0 }

// Len returns the number of values.
func (s *Shell[T]) Len() int {
	if s.capacity > 0 {
		// Under load the core may count a value that has left together with its successor.
		return min(s.core.Len(), s.Cap())
	}
	return s.core.Len()
}

// Cap returns the capacity, or 0 if there is none.
func (s *Shell[T]) Cap() int { return int(s.capacity) }

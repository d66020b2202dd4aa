package queue

import (
	"errors"
	"fmt"
	"math"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/step"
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
	// Claim dequeues between 1 and limit values, and returns the slots that hold them, which now
	// belong to the caller. It returns none only if the queue was empty at some instant of the call.
	Claim(call Call[T], limit int) []T
	// Seal makes every Put fail that has not yet published its value. Any number of goroutines may
	// call it; each returns only once that holds, and none waits for another.
	Seal()
	// Look reports whether the queue was empty at some instant of the call; if not, it held a value at
	// some instant. If sealed is false, no Seal had returned when the call began, nor when it was empty.
	Look() (empty, sealed bool)
	// Len is exact at rest, if sealed says whether a Seal has returned. It reads the producers' end
	// first, so that it does not count the traffic that passes meanwhile.
	Len(sealed bool) uint64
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

// A Shell is the whole API of a queue, built on its Core. Every exported method but Init panics
// with advice on a nil or zero Shell, which keeps the queues' own methods small enough to inline.
type Shell[T any] struct {
	// Fixed by Init.
	ghost  Ghost[T]
	core   Core[T]
	shared Writer[T] // for calls that bring no writer of their own
	scrub  bool      // a T can keep memory alive, so a claimed slot is zeroed

	// Read by every call, and written only to close or to wait.
	closed    step.Bool // set once no enqueue can succeed
	ready     signal
	consumers line[T]
	bound     bound[T]
}

// Init has s wrap core, whose commitment points go to ghost.
func (s *Shell[T]) Init(core Core[T], shared Writer[T], ghost Ghost[T], cfg Config) {
	s.ghost, s.core, s.shared = ghost, core, shared
	s.scrub = shallow.HasPointers[T]()
	s.bound.init(cfg)
}

func (s *Shell[T]) mustBeMade() {
	if s == nil || s.core == nil {
		panic("commitpoint: this Queue was not made by New; call hwqueue.New or tsqueue.New")
	}
}

// Core returns what s wraps.
func (s *Shell[T]) Core() Core[T] {
	s.mustBeMade()
	return s.core
}

// Close seals the core and wakes every waiter.
func (s *Shell[T]) Close(site Site) {
	s.mustBeMade()
	committed := false
	if !s.closed.Load() {
		s.core.Seal()
		if s.waitedOn() { // stop the hand-overs that looked at the core before that
			s.consumers.shut()
			s.bound.producers.shut()
		}
		s.ghost.Lock()
		s.closed.Store(true)
		committed = s.ghost.closes(site)
		s.ghost.Unlock()
	}
	// Every caller does the waking, since the first may have stalled just here.
	if s.ready.armed() || s.bound.room.armed() {
		s.ready.fire()
		s.bound.room.fire()
	}
	s.ghost.endClose(site, committed)
	if s.waitedOn() {
		s.consumers.rouse(0, math.MaxInt)
		s.bound.producers.rouse(0, math.MaxInt)
		s.consumers.dropWatch() // last, since it takes the context's lock
		s.bound.producers.dropWatch()
	}
}

// waitedOn reports whether any call has ever joined a line.
func (s *Shell[T]) waitedOn() bool {
	return s.consumers.head.Load() != nil || s.bound.producers.head.Load() != nil
}

// Drained reports whether the queue is closed and holds no value.
func (s *Shell[T]) Drained(site Site) bool {
	s.mustBeMade()
	was := s.ghost.isDrained()
	drained := s.closed.Load() && s.empty()
	s.ghost.endDrained(site, was, drained)
	return drained
}

func (s *Shell[T]) empty() bool {
	empty, _ := s.core.Look()
	return empty
}

// Len returns the number of values.
func (s *Shell[T]) Len() int {
	s.mustBeMade()
	most := uint64(math.MaxInt)
	if s.bound.capacity > 0 {
		most = s.bound.capacity // under load the core may count a value together with its successor
	}
	return int(min(s.core.Len(s.closed.Load()), most))
}

// Cap returns the capacity, or 0 if there is none.
func (s *Shell[T]) Cap() int {
	s.mustBeMade()
	return int(s.bound.capacity)
}

package queue

import (
	"cmp"
	"math"

	"github.com/commitpoint/commitpoint/internal/pace"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A Shell is the whole API of a queue, built on its Core. Every exported method but Init panics
// with advice on a nil or zero Shell, which keeps the queues' own methods small enough to inline.
type Shell[T any] struct {
	// Fixed by Init.
	ghost    Ghost[T]
	core     Core[T]
	shared   Writer[T] // for calls that bring no writer of their own
	capacity uint64    // 0 if there is none
	scale    pace.Scale
	scrub    bool // a T can keep memory alive, so a claimed slot is zeroed

	forValue, forRoom pace.Patience
	gate              gate

	// Guarded by the gate's lock.
	consumers, producers line[T]
	ready, room          signal
	completed            *waiter[T] // those that unlock is to wake, linked by next
	spares               spares[T]
}

// Init has s wrap core, whose commitment points go to ghost.
func (s *Shell[T]) Init(core Core[T], shared Writer[T], ghost Ghost[T], cfg Config) {
	s.ghost, s.core, s.shared = ghost, core, shared
	s.capacity, s.scale, s.scrub = uint64(cfg.Capacity), pace.ScaleOf(cfg.Capacity), shallow.HasPointers[T]()
}

func (s *Shell[T]) mustBeMade() {
	if s == nil || s.core == nil {
		panic("commitpoint: this Queue was not made by New; call hwqueue.New or tsqueue.New")
	}
}

// Close seals the core and completes every parked call. It takes effect as it marks the gate.
func (s *Shell[T]) Close(site Site) {
	s.mustBeMade()
	s.ghost.enter()
	if !s.gate.isClosed() {
		s.core.Seal()
	}
	marked := false
	for st := s.gate.Load(); st&closed == 0; st = s.gate.Load() {
		if st == 0 {
			s.ghost.Lock()
			if marked = s.gate.CompareAndSwap(0, closed); marked {
				s.ghost.closes(site)
			}
			s.ghost.Unlock()
		} else if marked = s.gate.tryLock(st); marked {
			s.closeInTurn(site)
		}
	}
	s.notify() // another Close may be at work
	s.ghost.endClose(site, marked)
}

func (s *Shell[T]) closeInTurn(site Site) {
	defer s.unlock()
	s.ghost.Lock()
	s.gate.Add(closed)
	s.ghost.closes(site)
	s.ghost.Unlock()
	s.settle()
}

// Closed reports whether a Close has taken effect.
func (s *Shell[T]) Closed() bool {
	s.mustBeMade()
	s.ghost.Lock()
	is := s.gate.isClosed()
	s.ghost.saysClosed(is)
	s.ghost.Unlock()
	return is
}

// Drained reports whether the queue is closed and holds no value.
func (s *Shell[T]) Drained(site Site) bool {
	s.mustBeMade()
	was := s.ghost.isDrained()
	drained := s.gate.isClosed() && s.core.Empty()
	s.ghost.endDrained(site, was, drained)
	return drained
}

// Len returns the number of values.
func (s *Shell[T]) Len() int {
	s.mustBeMade()
	most := cmp.Or(s.capacity, math.MaxInt) // under load the core may count a value together with its successor
	return int(min(s.core.Len(s.gate.isClosed()), most))
}

// Cap returns the capacity, or 0 if there is none.
func (s *Shell[T]) Cap() int {
	s.mustBeMade()
	return int(s.capacity)
}

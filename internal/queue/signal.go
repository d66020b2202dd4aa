package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// A signal is a channel for select, or nil. Closing it tells every receiver, so one that walks away
// cannot swallow the others' wake-up. It is handed out under the lock, and closed under the lock for
// what is seen there, so what fires it has been true since each of the calls that got it.
type signal chan struct{}

func (c *signal) fire() {
	step.Close(*c)
	*c = nil
}

var fired = func() signal {
	c := make(signal)
	close(c)
	return c
}()

// Ready returns a channel that is closed if, or as soon as, the queue has a value or is closed.
func (s *Shell[T]) Ready() <-chan struct{} {
	s.mustBeMade()
	return s.when(&s.ready, func() bool { return !s.core.Empty() })
}

// Room returns a channel that is closed if, or as soon as, the queue has room or is closed.
func (s *Shell[T]) Room() <-chan struct{} {
	if s.mustBeMade(); s.capacity == 0 {
		return fired
	}
	return s.when(&s.room, func() bool { return s.roomLeft() > 0 })
}

func (s *Shell[T]) when(c *signal, due func() bool) signal {
	for st := s.gate.Load(); ; st = s.gate.Load() {
		if st&closed != 0 || st == 0 && due() {
			return fired
		} else if s.gate.tryLock(st) {
			break
		}
	}
	defer s.unlock()
	if *c == nil {
		*c = make(signal)
	}
	mine := *c
	s.settle()
	return mine
}

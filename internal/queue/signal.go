package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// Ready returns a channel that is closed if, or as soon as, the queue has a value or is closed.
func (s *Shell[T]) Ready() <-chan struct{} {
	s.mustBeMade()
	return s.ready.when(s.worthDequeuing)
}

// Room returns a channel that is closed if, or as soon as, the queue has room or is closed.
func (s *Shell[T]) Room() <-chan struct{} {
	s.mustBeMade()
	return s.bound.room.when(s.worthEnqueuing)
}

func (s *Shell[T]) worthDequeuing() bool { return s.closed.Load() || !s.empty() }

func (s *Shell[T]) worthEnqueuing() bool {
	return s.bound.capacity == 0 || s.closed.Load() || s.bound.spare() > 0
}

// A signal is a channel for select, which the next value or room closes. Closing tells every
// receiver, so one that walks away cannot swallow the others' wake-up.
type signal struct{ c step.Pointer[chan struct{}] }

var fired = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// when returns a channel that is closed if worth is true, and otherwise by the next fire.
func (s *signal) when(worth func() bool) <-chan struct{} {
	if worth() {
		return fired
	}
	c := s.arm()
	// A call that looked for c too early has done its deed by now.
	if worth() {
		return fired
	}
	return c
}

func (s *signal) armed() bool { return s.c.Load() != nil }

func (s *signal) arm() chan struct{} {
	for {
		c := s.c.Load()
		if c != nil && !isClosed(*c) {
			return *c
		}
		if armed := make(chan struct{}); s.c.CompareAndSwap(c, &armed) {
			return armed
		}
	}
}

// fire closes the channel before it lets go of it. The other way round, a goroutine that stalled in
// between would leave a channel that nobody else could close.
func (s *signal) fire() {
	if c := s.c.Load(); c != nil {
		if !isClosed(*c) {
			closeOnce(*c)
		}
		s.c.CompareAndSwap(c, nil)
	}
}

func isClosed(c <-chan struct{}) bool {
	step.Yield()
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// closeOnce closes c unless another goroutine gets there first. A sync.Once would wait for that one.
func closeOnce(c chan struct{}) {
	step.Yield()
	defer func() { _ = recover() }()
	close(c)
}

package queue

import "github.com/commitpoint/commitpoint/abshist/step"

var alwaysReady = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// Ready returns a channel that is closed if, or as soon as, the queue has a value or is closed.
// Closing tells every receiver, so one that walks away cannot swallow the others' wake-up.
func (s *Shell[T]) Ready() <-chan struct{} {
	s.mustBeMade()
	if s.worthDequeuing() {
		return alwaysReady
	}
	c := s.ready.Load()
	for c == nil {
		armed := make(chan struct{})
		s.ready.CompareAndSwap(nil, &armed)
		c = s.ready.Load()
	}
	// An enqueue that looked for c too early has published its value by now.
	if s.worthDequeuing() {
		return alwaysReady
	}
	return *c
}

func (s *Shell[T]) fireReady() {
	if c := s.ready.Load(); c != nil && s.ready.CompareAndSwap(c, nil) {
		step.Close(*c)
	}
}

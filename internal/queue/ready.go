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
	c := s.armReady()
	// An enqueue that looked for c too early has published its value by now.
	if s.worthDequeuing() {
		return alwaysReady
	}
	return c
}

// armReady returns a channel that the next enqueue will close.
func (s *Shell[T]) armReady() chan struct{} {
	for {
		c := s.ready.Load()
		if c != nil && !isClosed(*c) {
			return *c
		}
		if armed := make(chan struct{}); s.ready.CompareAndSwap(c, &armed) {
			return armed
		}
	}
}

// fireReady closes the channel before it lets go of it. The other way round, a goroutine that
// stalled in between would leave a channel that nobody else could close.
func (s *Shell[T]) fireReady() {
	if c := s.ready.Load(); c != nil {
		if !isClosed(*c) {
			closeOnce(*c)
		}
		s.ready.CompareAndSwap(c, nil)
	}
}

func isClosed(c chan struct{}) bool {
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

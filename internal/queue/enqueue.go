package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// maxRun is the most values that a batch puts at once. It bounds the slots that a stalled producer
// holds, and how long a waiting consumer goes unwoken.
const maxRun = 64

// Enqueue adds v, or returns ErrClosed or ErrFull. Here and below, w is a writer of s's core, or nil
// for the core itself.
func (s *Shell[T]) Enqueue(w Writer[T], site Site, v T) error {
	w = s.writer(w)
	if s.closed.Load() {
		return ErrClosed
	}
	if s.bound != nil && s.bound.reserve(1) == 0 {
		return s.refusal()
	}
	call := s.ghost.startEnqueue(site, v)
	if !w.Put(call, v) {
		s.ghost.endEnqueues(call, 0)
		return s.sealed(1)
	}
	s.ghost.endEnqueues(call, 1)
	if s.consumers.occupied() || s.ready.Load() != nil {
		s.announce(1)
	}
	return nil
}

func (s *Shell[T]) writer(w Writer[T]) Writer[T] {
	if w != nil {
		return w
	}
	s.mustBeMade()
	return s.shared
}

// EnqueueWait is Enqueue, but waits for room.
func (s *Shell[T]) EnqueueWait(ctx context.Context, w Writer[T], site Site, v T) error {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return err
	}
	for first := true; ; first = false {
		if err := s.Enqueue(w, site, v); err != ErrFull { //nolint:errorlint // never wrapped
			if !first {
				s.bound.producers.served(s.bound.hasRoom())
			}
			return err
		}
		if s.bound.producers.enter(first, s.worthEnqueuing) && !s.bound.producers.park(ctx.Done()) {
			s.bound.producers.leave()
			return ctx.Err()
		}
	}
}

func (s *Shell[T]) worthEnqueuing() bool { return s.closed.Load() || s.bound.hasRoom() }

// EnqueueBatch adds a prefix of vs, and returns its length. If that is not all, the error says why.
func (s *Shell[T]) EnqueueBatch(w Writer[T], site Site, vs []T) (int, error) {
	w = s.writer(w)
	if s.closed.Load() {
		return 0, ErrClosed
	}
	for done := 0; done < len(vs); {
		n := min(len(vs)-done, maxRun)
		if s.bound != nil {
			if n = s.bound.reserve(n); n == 0 {
				return done, s.refusal()
			}
		}
		run := vs[done : done+n]
		call := s.ghost.startEnqueues(site, run)
		put := w.PutAll(call, run)
		s.ghost.endEnqueues(call, put)
		s.announce(put)
		if done += put; put < n {
			return done, s.sealed(n - put)
		}
	}
	return len(vs), nil
}

// announce tells waiting consumers of n new values.
func (s *Shell[T]) announce(n int) {
	s.consumers.wake(n)
	s.fireReady()
}

// refusal is the error for an enqueue that found no room. The room may be held by enqueues that a
// Close has overtaken, so closed comes first.
func (s *Shell[T]) refusal() error {
	if s.closed.Load() {
		return ErrClosed
	}
	return ErrFull
}

// sealed ends a call of which the core refused n values. It finishes the Close that is under way,
// so that nobody sees ErrClosed and then a successful enqueue.
func (s *Shell[T]) sealed(n int) error {
	s.Close()
	if s.bound != nil {
		s.bound.free(n)
	}
	return ErrClosed
}

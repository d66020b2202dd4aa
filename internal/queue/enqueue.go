package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// maxRun is the most values that a batch puts at once. It bounds the slots that a stalled producer
// holds, and how long a waiting consumer goes unwoken.
const maxRun = 64

// An Inlet enqueues through one Writer.
type Inlet[T any] struct {
	shell  *Shell[T]
	writer Writer[T]
}

// NewInlet returns an inlet for a writer of s's core.
func (s *Shell[T]) NewInlet(w Writer[T]) Inlet[T] { return Inlet[T]{shell: s, writer: w} }

// Enqueue adds v, or returns ErrClosed or ErrFull.
func (in *Inlet[T]) Enqueue(site Site, v T) error {
	s := in.shell
	if s.closed.Load() {
		return ErrClosed
	}
	if s.capacity > 0 && s.reserve(1) == 0 {
		return s.refusal()
	}
	call := s.ghost.startEnqueue(site, v)
	if !in.writer.Put(call, v) {
		s.ghost.endEnqueues(call, 0)
		return s.sealed(1)
	}
	s.ghost.endEnqueues(call, 1)
	if s.consumers.occupied() || s.ready.Load() != nil {
		s.announce(1)
	}
	return nil
}

// EnqueueWait is Enqueue, but waits for room.
func (in *Inlet[T]) EnqueueWait(ctx context.Context, site Site, v T) error {
	if err := step.Err(ctx); err != nil {
		return err
	}
	var err error
	try := func() bool {
		err = in.Enqueue(site, v)
		return err != ErrFull //nolint:errorlint // never wrapped
	}
	if !try() && !in.shell.producers.wait(ctx, try) {
		return ctx.Err()
	}
	return err
}

// EnqueueBatch adds a prefix of vs, and returns its length. If that is not all, the error says why.
func (in *Inlet[T]) EnqueueBatch(site Site, vs []T) (int, error) {
	s := in.shell
	if s.closed.Load() {
		return 0, ErrClosed
	}
	for done := 0; done < len(vs); {
		n := min(len(vs)-done, maxRun)
		if s.capacity > 0 {
			if n = s.reserve(n); n == 0 {
				return done, s.refusal()
			}
		}
		run := vs[done : done+n]
		call := s.ghost.startEnqueues(site, run)
		put := in.writer.PutAll(call, run)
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

// sealed ends a call of which the core refused n values. It finishes the Close that is under way,
// so that nobody sees ErrClosed and then a successful enqueue.
func (s *Shell[T]) sealed(n int) error {
	s.Close()
	if s.capacity > 0 {
		s.free(n)
	}
	return ErrClosed
}

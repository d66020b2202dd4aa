package queue

import (
	"context"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// TryDequeue removes the oldest value, if there is one.
func (s *Shell[T]) TryDequeue(site Site) (v T, ok bool) {
	call := s.ghost.startDequeue(site)
	slots := s.core.Claim(call, 1)
	if len(slots) == 0 {
		s.ghost.endDequeue(call, v, false)
		return v, false
	}
	v = slots[0]
	if s.scrub {
		var zero T
		slots[0] = zero
	}
	if s.capacity > 0 {
		s.free(1)
	}
	s.ghost.endDequeue(call, v, true)
	return v, true
}

// Dequeue is TryDequeue, but waits for a value.
func (s *Shell[T]) Dequeue(ctx context.Context, site Site) (v T, err error) {
	if err := step.Err(ctx); err != nil {
		return v, err
	}
	if v, ok := s.TryDequeue(site); ok {
		return v, nil
	}
	err = s.await(ctx, func() (ok bool) {
		v, ok = s.TryDequeue(site)
		return ok
	})
	return v, err
}

// DequeueBatch waits for one value, then fills buf with as many as there are.
func (s *Shell[T]) DequeueBatch(ctx context.Context, site Site, buf []T) (n int, err error) {
	if err := step.Err(ctx); err != nil || len(buf) == 0 {
		return 0, err
	}
	try := func() bool {
		n = s.fill(site, buf)
		return n > 0
	}
	if !try() {
		err = s.await(ctx, try)
	}
	return n, err
}

// fill dequeues into buf until it is full or the queue is empty, and returns the count.
func (s *Shell[T]) fill(site Site, buf []T) (n int) {
	for n < len(buf) {
		call := s.ghost.startDequeue(site)
		slots := s.core.Claim(call, len(buf)-n)
		got := copy(buf[n:], slots)
		s.ghost.endDequeues(call, buf[n:n+got])
		if got == 0 {
			break
		}
		if s.scrub {
			clear(slots)
		}
		if s.capacity > 0 {
			s.free(got)
		}
		n += got
	}
	return n
}

// await calls try until it succeeds, ctx is done, or the queue is closed and drained.
func (s *Shell[T]) await(ctx context.Context, try func() bool) (err error) {
	settled := s.consumers.wait(ctx, func() bool {
		closed := s.closed.Load() // first: a queue that is closed and then empty stays empty
		if try() {
			return true
		}
		if closed {
			err = ErrClosed
		}
		return closed
	})
	if !settled {
		return ctx.Err()
	}
	return err
}

// Consume yields values until Dequeue fails. It takes a value only to yield it at once.
func (s *Shell[T]) Consume(ctx context.Context, site Site) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			v, err := s.Dequeue(ctx, site)
			if err != nil || !yield(v) {
				return
			}
		}
	}
}

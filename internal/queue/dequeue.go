package queue

import (
	"context"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// TryDequeue removes the oldest value, if there is one.
func (s *Shell[T]) TryDequeue(site Site) (v T, ok bool) {
	s.mustBeMade()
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
	if s.bound != nil {
		s.bound.free(1)
	}
	s.ghost.endDequeue(call, v, true)
	return v, true
}

// Dequeue is TryDequeue, but waits for a value.
func (s *Shell[T]) Dequeue(ctx context.Context, site Site) (v T, err error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return v, err
	}
	for first := true; ; first = false {
		closed := !first && s.closed.Load() // before the try: closed and then empty stays empty
		if v, ok := s.TryDequeue(site); ok {
			if !first {
				s.consumers.served(s.hasValues())
			}
			return v, nil
		}
		if closed {
			return v, ErrClosed
		}
		if s.consumers.enter(first, s.worthDequeuing) && !s.consumers.park(ctx.Done()) {
			s.consumers.leave()
			return v, ctx.Err()
		}
	}
}

func (s *Shell[T]) hasValues() bool      { return s.core.Len() > 0 }
func (s *Shell[T]) worthDequeuing() bool { return s.closed.Load() || s.hasValues() }

// DequeueBatch waits for one value, then fills buf with as many as there are.
func (s *Shell[T]) DequeueBatch(ctx context.Context, site Site, buf []T) (int, error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil || len(buf) == 0 {
		return 0, err
	}
	if n := s.fill(site, buf); n > 0 {
		return n, nil
	}
	v, err := s.Dequeue(ctx, site)
	if err != nil {
		return 0, err
	}
	buf[0] = v
	return 1 + s.fill(site, buf[1:]), nil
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
		if s.bound != nil {
			s.bound.free(got)
		}
		n += got
	}
	return n
}

// Consume yields values until Dequeue fails. It takes a value only to yield it at once.
func (s *Shell[T]) Consume(ctx context.Context, site Site) iter.Seq[T] {
	s.mustBeMade()
	return func(yield func(T) bool) {
		for {
			v, err := s.Dequeue(ctx, site)
			if err != nil || !yield(v) {
				return
			}
		}
	}
}

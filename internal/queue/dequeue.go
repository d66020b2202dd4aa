package queue

import (
	"context"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// TryDequeue removes the oldest value, if there is one.
func (s *Shell[T]) TryDequeue(site Site) (v T, ok bool) {
	s.mustBeMade()
	if s.consumers.occupied() {
		return s.takeInTurn(site, nil)
	}
	p, ok := s.take(site)
	if ok {
		s.ghost.endDequeue(p.call, p.value, true)
	}
	return p.value, ok
}

// vacate gives back slots that the caller has claimed and read.
func (s *Shell[T]) vacate(slots []T) {
	if s.scrub {
		clear(slots)
	}
	if b := &s.bound; b.capacity > 0 {
		b.vacated.Add(uint64(len(slots)))
		b.announce()
	}
}

// Dequeue is TryDequeue, but waits for a value.
//
// It parks in its own frame, as EnqueueWait nearly does: after a goroutine switch the processor
// mispredicts the return from every frame that lay under it.
func (s *Shell[T]) Dequeue(ctx context.Context, site Site) (v T, err error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return v, err
	}
	l := &s.consumers
	for lingered := false; !l.occupied(); lingered = true {
		closed := s.closed.Load() // before the try: closed and then empty stays empty
		if s.bound.producers.occupied() {
			if p, ok := s.take(site); ok {
				s.ghost.endDequeue(p.call, p.value, true)
				return p.value, nil
			}
		} else { // the same, without the calls
			call := s.ghost.startDequeue(site)
			if slots := s.core.Claim(call, 1); len(slots) > 0 {
				if v = slots[0]; s.scrub {
					slots[0] = *new(T)
				}
				if b := &s.bound; b.capacity > 0 {
					if b.vacated.Add(1); b.wanted() || b.room.armed() {
						b.announce()
					}
				}
				s.ghost.endDequeue(call, v, true)
				return v, nil
			}
			s.ghost.endDequeue(call, v, false)
		}
		if closed {
			s.ghost.foundDrained(site)
			return v, ErrClosed
		}
		if lingered || !l.linger(s.bound.scale, func() uint64 { return s.core.Len(false) }) {
			break
		}
	}

	// With values in the core, serve the line and do not join it. Calls that joined would keep it
	// occupied for one another, however long the backlog.
	if l.occupied() && !s.empty() {
		if v, ok := s.takeInTurn(site, nil); ok {
			return v, nil
		}
	}

	var none Call[T]
	arrival := s.ghost.arrive()
	w := l.join(ctx, none, nil)
	for {
		if empty, sealed := s.core.Look(); empty && (sealed || !s.bound.producers.occupied() || !s.onOffer()) && !s.closed.Load() && (w.done == nil || step.Err(ctx) == nil) {
			step.Wait(w.bell.c, l.unwatched(w.done))
			if w.state.Load()&phase != served && w.become(waiting)&phase != served {
				continue
			}
		} else if w.become(trying|awake)&phase != served {
			if v, over, err := s.tryForItself(ctx, site, w); over {
				return v, err
			}
			continue
		}
		v = w.value
		s.ghost.receive(w.call, site, arrival, v)
		l.leave(w)
		if l.occupied() {
			s.rouseNext()
		}
		return v, nil
	}
}

// onOffer reports whether a waiting producer has a value that a dequeue can take.
func (s *Shell[T]) onOffer() bool {
	_, st := s.bound.producers.first(held|final, nil)
	return st&granted != 0
}

// tryForItself is for a Dequeue whose waiter is trying. Unless the call is over, it is then waiting again.
func (s *Shell[T]) tryForItself(ctx context.Context, site Site, w *waiter[T]) (v T, over bool, err error) {
	over = true // also if a clock panics
	defer func() {
		if over {
			s.consumers.leave(w)
			s.rouseNext()
		} else {
			w.become(waiting)
		}
	}()
	if err := step.Err(ctx); err != nil {
		return v, true, err
	}
	closed := s.closed.Load()
	v, ok := s.takeInTurn(site, w)
	if !ok && closed {
		s.ghost.foundDrained(site)
		return v, true, ErrClosed
	}
	return v, ok, nil
}

// rouseNext is for a call that has left the line. It may have been roused for a value that is still
// there, or whoever should rouse the next may have stalled, so it passes the word on.
func (s *Shell[T]) rouseNext() {
	if !s.empty() {
		s.rouse(1)
	}
}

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
		if s.consumers.occupied() {
			v, ok := s.takeInTurn(site, nil)
			if !ok {
				break
			}
			buf[n] = v
			n++
			continue
		}
		if p, ok := s.takeOver(site, false); ok {
			s.ghost.endDequeue(p.call, p.value, true)
			buf[n] = p.value
			n++
			continue
		}
		call := s.ghost.startDequeue(site)
		slots := s.core.Claim(call, len(buf)-n)
		got := copy(buf[n:], slots)
		if got > 0 {
			s.vacate(slots)
		}
		s.ghost.endDequeues(call, buf[n:n+got])
		if got == 0 {
			break
		}
		n += got
	}
	return n
}

// Consume yields values until Dequeue fails. It takes a value only to yield it at once.
func (s *Shell[T]) Consume(ctx context.Context, site Site) iter.Seq[T] {
	s.mustBeMade()
	return func(yield func(T) bool) {
		defer s.consumers.letGo()
		for {
			v, err := s.Dequeue(ctx, site)
			if err != nil || !yield(v) {
				return
			}
		}
	}
}

package queue

import (
	"context"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// Dequeue removes the oldest value, waiting for one unless ctx is NoWait.
//
// It parks in its own frame, as Enqueue does: after a goroutine switch the processor mispredicts the
// return from every frame that lay under it.
func (s *Shell[T]) Dequeue(ctx context.Context, site Site) (v T, _ error) {
	s.mustBeMade()
	_, impatient := ctx.(*noWait)
	if !impatient {
		if err := step.Err(ctx); err != nil {
			return v, err
		}
	}
	call := s.ghost.newDequeue(site)
	var slots []T
	var f *Failure
	for lingered := false; ; lingered = true {
		st := s.gate.Load() // before the try: closed and then empty stays empty
		waits := !impatient && st&closed == 0
		if st&busy == 0 {
			if slots, f = s.core.Claim(call, 1); f == nil {
				s.read(&v, slots)
				s.notify()
			}
			if f != Empty || !waits {
				break
			}
			if !lingered && s.scale.Pauses() && s.forValue.Linger(func() uint64 { return s.core.Len(false) }) {
				continue
			}
		}
		var done <-chan struct{}
		if waits {
			done = ctx.Done()
		}
		if !s.gate.tryLock(st) {
			continue
		}
		var me *waiter[T]
		if me, f = s.claimInTurn(call, &v, waits, done); me != nil {
			if !step.Wait(me.bell, done) {
				s.giveUp(me)
			}
			v, f = me.value, me.failure
			me.leave()
		}
		break
	}
	if f == Empty && !impatient {
		f = Sealed
	}
	if s.ghost.endDequeue(call, &v, f); f != nil {
		return v, f.raise(ctx)
	}
	return v, nil
}

// claimInTurn is the try of a dequeue that has taken the lock, which it releases. If there is no value
// and the call waits, it returns the call's place in line.
func (s *Shell[T]) claimInTurn(call Call[T], v *T, waits bool, done <-chan struct{}) (*waiter[T], *Failure) {
	defer s.unlock()
	if !waits && s.consumers.first != nil {
		s.settle() // if that leaves any in line, it has found the queue empty
	}
	if s.consumers.first == nil && (!waits || s.producers.first != nil || !s.core.Empty()) {
		if slots, f := s.core.Claim(call, 1); f == nil {
			s.read(v, slots)
			s.moved()
			return nil, nil
		} else if f != Empty {
			return nil, f
		}
	}
	if !waits {
		return nil, Empty
	}
	return s.join(&s.consumers, call, done), nil
}

// read moves the value of a claimed slot to *v.
func (s *Shell[T]) read(v *T, slots []T) {
	if *v = slots[0]; s.scrub {
		slots[0] = *new(T)
	}
}

// DequeueBatch waits for one value, then fills buf with as many as there are.
func (s *Shell[T]) DequeueBatch(ctx context.Context, site Site, buf []T) (n int, _ error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return 0, err
	}
	for n < len(buf) {
		call := s.ghost.newDequeue(site)
		got, f := s.claimRun(call, buf[n:])
		s.ghost.endClaims(call, buf[n:n+got])
		switch {
		case f == nil:
			n += got
		case n > 0: // even if the clock has panicked, since those values must not be lost
			return n, nil
		case f != Empty:
			return 0, f.raise(ctx)
		default:
			v, err := s.Dequeue(ctx, site)
			if err != nil {
				return 0, err
			}
			buf[0], n = v, 1
		}
	}
	return n, nil
}

// claimRun dequeues a run of values into buf if it can pass the gate, and otherwise one.
func (s *Shell[T]) claimRun(call Call[T], buf []T) (int, *Failure) {
	for st := s.gate.Load(); st&busy != 0; st = s.gate.Load() {
		if s.gate.tryLock(st) {
			if _, f := s.claimInTurn(call, &buf[0], false, nil); f != nil {
				return 0, f
			}
			return 1, nil
		}
	}
	slots, f := s.core.Claim(call, len(buf))
	if f == nil {
		if copy(buf, slots); s.scrub {
			clear(slots)
		}
		s.notify()
	}
	return len(slots), f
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

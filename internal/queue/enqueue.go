package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// maxRun is the most values that a batch puts at once. It bounds the room that a stalled producer
// holds, and how long a parked consumer goes unserved.
const maxRun = 64

// Enqueue adds *v, waiting for room unless ctx is NoWait. Here and below, w is a writer of s's core,
// or nil for the core itself.
func (s *Shell[T]) Enqueue(ctx context.Context, w Writer[T], site Site, v *T) error {
	if w == nil {
		s.mustBeMade()
		w = s.shared
	}
	_, impatient := ctx.(*noWait)
	if !impatient {
		if err := step.Err(ctx); err != nil {
			return err
		}
	}
	call := s.ghost.newEnqueue(site)
	var f *Failure
	for lingered := false; ; lingered = true {
		st := s.gate.Load()
		if st&closed != 0 {
			f = Sealed
			break
		}
		if st == 0 {
			if f = w.Put(call, *v); f != NoRoom {
				s.notify()
				break
			}
			if !impatient && !lingered && s.scale.Pauses() && s.forRoom.Linger(s.roomLeft) {
				continue
			}
		}
		if st != 0 || !impatient {
			var done <-chan struct{}
			if !impatient {
				done = ctx.Done()
			}
			if !s.gate.tryLock(st) {
				continue
			}
			var me *waiter[T]
			if me, f = s.putInTurn(w, call, v, !impatient, done); me != nil {
				if !step.Wait(me.bell, done) {
					s.giveUp(me)
				}
				f = me.failure
				me.leave()
			}
		}
		if f != NoRoom || s.full(call, v) {
			break
		}
		step.Spin()
	}
	if f == Sealed {
		s.Close(*new(Site)) // finish it, so that nobody sees ErrClosed and then an open queue
	}
	if s.ghost.endEnqueue(call, v, f); f != nil {
		return f.raise(ctx)
	}
	return nil
}

// putInTurn is the try of an enqueue that has taken the lock, which it releases. If there is no room
// and the call waits, it returns the call's place in line.
func (s *Shell[T]) putInTurn(w Writer[T], call Call[T], v *T, waits bool, done <-chan struct{}) (*waiter[T], *Failure) {
	defer s.unlock()
	if !waits && s.producers.first != nil {
		s.settle() // a dequeue may have made room, and stalled on its way to the lock
	}
	if s.producers.first == nil {
		if c := s.first(&s.consumers); c != nil {
			if c.value = *v; s.core.Bypass(call, c.call, &c.value) {
				s.complete(c, nil)
				return nil, nil
			}
			c.value = *new(T)
		}
		if f := w.Put(call, *v); f == nil {
			s.moved()
			return nil, nil
		} else if f != NoRoom {
			return nil, f
		}
	}
	if !waits {
		return nil, NoRoom
	}
	me := s.join(&s.producers, call, done)
	me.value = *v
	return me, nil
}

// full reports whether the queue was open, and held its capacity, at some instant of the call.
func (s *Shell[T]) full(call Call[T], v *T) bool {
	taken := s.core.Taken()
	if !s.core.Holds(s.capacity) {
		return false
	}
	s.ghost.mayBeFull(call, v)
	full := s.core.Taken() == taken

	s.ghost.Lock()
	full = full && !s.gate.isClosed()
	s.ghost.foundFull(call, full)
	s.ghost.Unlock()
	return full
}

// roomLeft returns no more room than there is as it ends, and all of it at rest.
func (s *Shell[T]) roomLeft() uint64 {
	limit := s.core.Taken() + s.capacity
	return limit - min(limit, s.core.Admitted())
}

// EnqueueBatch adds a prefix of vs, and returns its length. If that is not all, the error says why.
// It puts whole runs while it can pass the gate, and otherwise leaves the next value to Enqueue.
func (s *Shell[T]) EnqueueBatch(ctx context.Context, w Writer[T], site Site, vs []T) (done int, _ error) {
	if s.mustBeMade(); w == nil {
		w = s.shared
	}
	if _, impatient := ctx.(*noWait); !impatient {
		if err := step.Err(ctx); err != nil {
			return 0, err
		}
	}
	if len(vs) == 0 && s.Closed() {
		return 0, ErrClosed
	}
	for done < len(vs) {
		call, n, f := s.ghost.newEnqueue(site), 0, NoRoom
		if s.gate.Load() == 0 {
			n, f = w.PutAll(call, vs[done:min(done+maxRun, len(vs))])
			s.notify()
		}
		s.ghost.endRun(call, n)
		if done += n; f == Sealed {
			s.Close(*new(Site)) // as Enqueue does
		}
		if f == NoRoom || f == Sealed {
			if err := s.Enqueue(ctx, w, site, &vs[done]); err != nil {
				return done, err
			}
			done++
		} else if f != nil {
			return done, f.raise(ctx)
		}
	}
	return done, nil
}

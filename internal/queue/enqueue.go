package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// maxRun is the most values that a batch puts at once. It bounds the slots that a stalled producer
// holds, and how long a waiting consumer goes unwoken.
const maxRun = 64

// NoWait stands in for a context, and has Enqueue return ErrFull where it would wait.
var NoWait context.Context = (*noWait)(nil)

type noWait struct{ context.Context }

// Enqueue adds *v, waiting for room if need be. Here and below, w is a writer of s's core, or nil
// for the core itself.
func (s *Shell[T]) Enqueue(ctx context.Context, w Writer[T], site Site, v *T) error {
	w = s.writer(w)
	_, refuse := ctx.(*noWait)
	if !refuse {
		if err := step.Err(ctx); err != nil {
			return err
		}
	}
	call := s.ghost.startEnqueue(site, v)
	if s.closed.Load() {
		return s.ghost.endEnqueues(call, 0, ErrClosed)
	}
	if s.consumers.occupied() && !s.bound.wanted() && s.handOver(call, v, false) {
		return s.ghost.endEnqueues(call, 1, nil)
	}
	if b := &s.bound; b.capacity > 0 && (b.wanted() || !b.reserveKnown()) && b.admit(1) == 0 {
		if refuse {
			return s.ghost.endEnqueues(call, 0, s.refusal(call))
		}
		if taken, err := s.awaitRoom(ctx, call, v); taken {
			return s.ghost.endEnqueues(call, 1, nil)
		} else if err != nil {
			return s.ghost.endEnqueues(call, 0, err)
		}
		if s.consumers.occupied() && s.handOver(call, v, false) {
			b.giveBack(1)
			return s.ghost.endEnqueues(call, 1, nil)
		}
	}
	if !w.Put(call, *v) {
		return s.ghost.endEnqueues(call, 0, s.sealed(1))
	}
	if s.consumers.occupied() || s.ready.armed() {
		s.announce(1)
	}
	return s.ghost.endEnqueues(call, 1, nil)
}

func (s *Shell[T]) writer(w Writer[T]) Writer[T] {
	if w != nil {
		return w
	}
	s.mustBeMade()
	return s.shared
}

// awaitRoom takes room for v in its turn, unless a dequeue takes v first.
func (s *Shell[T]) awaitRoom(ctx context.Context, call Call[T], v *T) (taken bool, err error) {
	b, l := &s.bound, &s.bound.producers
	if !b.wanted() && l.linger(b.scale, b.spare) && b.admit(1) == 1 {
		return false, nil
	}
	w := b.join(ctx, call, v)
	st := uint64(waiting)
	for st&(phase|granted) == waiting {
		if b.spare() > 0 {
			s.ghost.startGrant()
			b.grant(false)
			s.ghost.endGrant()
		}
		if s.closed.Load() || w.done != nil && step.Err(ctx) != nil {
			break
		}
		step.Wait(w.bell.c, l.unwatched(w.done))
		if st = w.state.Load(); st&(phase|granted) == waiting {
			st = w.become(waiting)
		}
	}
	st = w.become(trying | awake)
	l.leave(w)
	s.ghost.resume()
	switch {
	case st&(phase|granted) != trying:
		return st&phase == served, nil
	case ctx.Err() != nil:
		return false, ctx.Err()
	default:
		return false, ErrClosed
	}
}

// EnqueueBatch adds a prefix of vs, and returns its length. If that is not all, the error says why.
func (s *Shell[T]) EnqueueBatch(w Writer[T], site Site, vs []T) (int, error) {
	return s.enqueueAll(w, site, vs, func(call Call[T], _ *T) (bool, error) { return false, s.refusal(call) })
}

// EnqueueBatchWait is EnqueueBatch, but waits for room.
func (s *Shell[T]) EnqueueBatchWait(ctx context.Context, w Writer[T], site Site, vs []T) (int, error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return 0, err
	}
	return s.enqueueAll(w, site, vs, func(call Call[T], v *T) (bool, error) { return s.awaitRoom(ctx, call, v) })
}

// enqueueAll adds vs run by run. If there is no room it calls full, which is awaitRoom or fails.
func (s *Shell[T]) enqueueAll(w Writer[T], site Site, vs []T, full func(Call[T], *T) (bool, error)) (done int, err error) {
	w = s.writer(w)
	call := s.ghost.startBatch(site, vs[:min(len(vs), maxRun)])
	if s.closed.Load() {
		err = ErrClosed
	}
	for done < len(vs) && err == nil {
		want := min(len(vs)-done, maxRun)
		if done > 0 {
			s.ghost.offer(call, vs[done:done+want])
		}
		n := want
		if s.bound.capacity > 0 {
			n = s.bound.admit(want)
		}
		if n == 0 {
			if taken, err := full(call, &vs[done]); err != nil {
				return done, s.ghost.endEnqueues(call, done, err)
			} else if taken {
				done++
				continue
			}
			if n = 1; want > 1 {
				n += s.bound.admit(want - 1)
			}
		}
		n, err = s.putRun(w, call, vs[done:done+n])
		done += n
	}
	return done, s.ghost.endEnqueues(call, done, err)
}

// putRun enqueues values for which the caller holds room, and returns how many went in.
func (s *Shell[T]) putRun(w Writer[T], call Call[T], run []T) (handed int, err error) {
	// The last consumer is woken only once the rest is there, since it may want a batch.
	for handed < len(run) && s.consumers.occupied() && s.handOver(call, &run[handed], handed < len(run)-1) {
		handed++
	}
	if handed > 0 && s.bound.capacity > 0 {
		s.bound.giveBack(handed)
	}
	if run = run[handed:]; len(run) == 0 {
		return handed, nil
	}
	put := w.PutAll(call, run)
	if put > 0 {
		s.announce(put)
	}
	if put < len(run) {
		err = s.sealed(len(run) - put)
	}
	return handed + put, err
}

// announce tells waiting consumers of n new values in the core.
func (s *Shell[T]) announce(n int) {
	if s.consumers.occupied() {
		s.rouse(n)
	}
	s.ready.fire()
}

// rouse wakes n consumers. One that stalls may have taken several rings, so it also sees to it that
// as many are awake as there are values.
func (s *Shell[T]) rouse(n int) {
	places := 0
	if w := s.consumers.head.Load(); w.next.Load() != nil {
		places = s.Len()
	}
	s.consumers.rouse(n, places)
}

// refusal is the error for an enqueue that found no room. The room may be held by enqueues that a
// Close has overtaken, so closed comes first.
func (s *Shell[T]) refusal(call Call[T]) error {
	s.ghost.Lock()
	closed := s.closed.Load()
	if !closed {
		s.ghost.foundFull(call)
	}
	s.ghost.Unlock()

	if closed {
		return ErrClosed
	}
	return ErrFull
}

// sealed ends a call of which the core refused n values. It finishes the Close that is under way,
// so that nobody sees ErrClosed and then a successful enqueue.
func (s *Shell[T]) sealed(n int) error {
	var another Site
	s.Close(another)
	if s.bound.capacity > 0 {
		s.bound.giveBack(n)
	}
	return ErrClosed
}

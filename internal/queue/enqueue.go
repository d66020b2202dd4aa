package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// maxRun is the most values that a batch puts at once. It bounds the slots that a stalled producer
// holds, and how long a waiting consumer goes unwoken.
const maxRun = 64

// NoWait, in place of a context, has Enqueue return ErrFull where it would wait.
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
	if s.closed.Load() {
		return ErrClosed
	}
	if s.consumers.occupied() && !s.bound.wanted() && s.handOver(site, v, false) {
		return nil
	}
	if b := &s.bound; b.capacity > 0 && (b.wanted() || !b.reserveKnown()) && b.admit(1) == 0 {
		if refuse {
			return s.refusal()
		}
		if taken, err := s.awaitRoom(ctx, v); taken || err != nil {
			return err
		}
		if s.consumers.occupied() && s.handOver(site, v, false) {
			b.free(1)
			return nil
		}
	}
	call := s.ghost.startEnqueue(site, *v)
	if !w.Put(call, *v) {
		s.ghost.endEnqueues(call, 0)
		return s.sealed(1)
	}
	s.ghost.endEnqueues(call, 1)
	if s.consumers.occupied() || s.ready.armed() {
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

// awaitRoom takes room for v in its turn, unless a dequeue takes v first.
func (s *Shell[T]) awaitRoom(ctx context.Context, v *T) (taken bool, err error) {
	b, l := &s.bound, &s.bound.producers
	w := b.join(ctx, v)
	st := uint64(waiting)
	for st&(phase|granted) == waiting {
		if b.spare() > 0 {
			b.grant(false)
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
	return s.enqueueAll(w, site, vs, func(*T) (bool, error) { return false, s.refusal() })
}

// EnqueueBatchWait is EnqueueBatch, but waits for room.
func (s *Shell[T]) EnqueueBatchWait(ctx context.Context, w Writer[T], site Site, vs []T) (int, error) {
	s.mustBeMade()
	if err := step.Err(ctx); err != nil {
		return 0, err
	}
	return s.enqueueAll(w, site, vs, func(v *T) (bool, error) { return s.awaitRoom(ctx, v) })
}

// enqueueAll adds vs run by run. If there is no room it calls full, which is awaitRoom or fails.
func (s *Shell[T]) enqueueAll(w Writer[T], site Site, vs []T, full func(*T) (bool, error)) (done int, err error) {
	w = s.writer(w)
	if s.closed.Load() {
		return 0, ErrClosed
	}
	for done < len(vs) && err == nil {
		want := min(len(vs)-done, maxRun)
		n := want
		if s.bound.capacity > 0 {
			n = s.bound.admit(want)
		}
		if n == 0 {
			if taken, err := full(&vs[done]); err != nil {
				return done, err
			} else if taken {
				done++
				continue
			}
			if n = 1; want > 1 {
				n += s.bound.admit(want - 1)
			}
		}
		n, err = s.putRun(w, site, vs[done:done+n])
		done += n
	}
	return done, err
}

// putRun enqueues values for which the caller holds room, and returns how many went in.
func (s *Shell[T]) putRun(w Writer[T], site Site, run []T) (handed int, err error) {
	// The last consumer is woken only once the rest is there, since it may want a batch.
	for handed < len(run) && s.consumers.occupied() && s.handOver(site, &run[handed], handed < len(run)-1) {
		handed++
	}
	if handed > 0 && s.bound.capacity > 0 {
		s.bound.free(handed)
	}
	if run = run[handed:]; len(run) == 0 {
		return handed, nil
	}
	call := s.ghost.startEnqueues(site, run)
	put := w.PutAll(call, run)
	s.ghost.endEnqueues(call, put)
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
	if s.bound.capacity > 0 {
		s.bound.free(n)
	}
	return ErrClosed
}

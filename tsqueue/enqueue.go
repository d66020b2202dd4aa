package tsqueue

import "github.com/commitpoint/commitpoint/internal/queue"

// A writer is a queue.Writer. A Producer's has a tenancy, and the queue's own has none.
type writer[T any] struct {
	pools   *pools[T]
	tenancy *tenancy[T]
}

// Put is the paper's enqueue. It stamps first, so that insert and setTimestamp are one step.
func (w *writer[T]) Put(call queue.Call[T], v T) *queue.Failure {
	q := w.pools
	if q.capacity > 0 && q.admit(1) == 0 {
		return queue.NoRoom
	}
	q.ghost.start(call, q.ghost.One(call, &v), 1)

	p, top := q.acquire(w.tenancy)
	if p == nil {
		return queue.Sealed
	}
	ts, f := q.stamp()
	if f == nil {
		s, i := p.vacancy(top, q.scale)
		if s.stamps[i], s.values[i] = ts, v; !q.insert(call, p, top, i, 1) {
			_, f = q.putInNewPool(call, []T{v})
		}
	}
	if f != nil {
		q.abandon(call, p, top, 1)
	}
	return f
}

// PutAll is Put for a run of values. Those that fit in one segment share a timestamp, and their
// places in the pool order them.
func (w *writer[T]) PutAll(call queue.Call[T], vs []T) (done int, _ *queue.Failure) {
	q, end := w.pools, len(vs)
	if q.capacity > 0 {
		end = int(q.admit(uint64(end)))
	}
	q.ghost.start(call, q.ghost.All(vs), end)

	for done < end {
		p, top := q.acquire(w.tenancy)
		if p == nil {
			return done, queue.Sealed
		}
		var n uint64
		ts, f := q.stamp()
		if f == nil {
			s, i := p.vacancy(top, q.scale)
			if n = s.write(i, ts, vs[done:end]); !q.insert(call, p, top, i, n) {
				n, f = q.putInNewPool(call, vs[done:end])
			}
		}
		if f != nil {
			q.abandon(call, p, top, uint64(end-done))
			return done, f
		}
		done += int(n)
	}
	if done < len(vs) {
		return done, queue.NoRoom
	}
	return done, nil
}

// abandon gives back what an enqueue holds that has failed: p, if that is borrowed, and room for n.
func (q *pools[T]) abandon(call queue.Call[T], p *pool[T], top, n uint64) {
	q.ghost.Abandon(call)
	if p.top.CompareAndSwap(top, top&^borrowed); q.capacity > 0 {
		q.admitted.Add(-n)
	}
}

// putInNewPool is for an enqueue whose pool was shut under it. It publishes a prefix of vs by adding
// a pool that already holds it, and returns its length. To lease again would not be lock-free: sweeps
// could shut each new pool before its first value.
func (q *pools[T]) putInNewPool(call queue.Call[T], vs []T) (uint64, *queue.Failure) {
	ts, f := q.stamp()
	if f != nil {
		return 0, f
	}
	p := newPool[T](0)
	s, _ := p.vacancy(0, q.scale)
	n := s.write(0, ts, vs)
	p.top.Store(n * countUnit)
	q.ghost.stamped(call, q, s, 0)

	for old := q.list.Load(); !old.sealed; old = q.list.Load() {
		q.ghost.Lock()
		added := q.list.CompareAndSwap(old, old.with(p))
		if added {
			q.ghost.insert(call, p, s, 0, n)
		}
		q.ghost.Unlock()

		if added {
			return n, nil
		}
	}
	return 0, queue.Sealed
}

// acquire returns a pool that the caller has to itself, and its top, or nil if the queue is sealed.
func (q *pools[T]) acquire(t *tenancy[T]) (p *pool[T], top uint64) {
	if t != nil {
		if p, top = t.ownPool(q); p != nil {
			return p, top
		}
	}
	recent := q.recent.Load()
	if recent != nil {
		if top, ok := recent.tryLease(borrowed); ok {
			return recent, top
		}
		q.scale.BackOff(&recent.top, countUnit)
	}
	if p, top = q.lease(borrowed); p != recent {
		q.recent.Store(p)
	}
	return p, top
}

// insert publishes the n slots from i on in p's tail, and gives p back if it is borrowed. It fails
// if p has been shut since the caller read top.
func (q *pools[T]) insert(call queue.Call[T], p *pool[T], top, i, n uint64) bool {
	s := p.tail
	q.ghost.stamped(call, q, s, i)

	q.ghost.Lock()
	ok := p.top.CompareAndSwap(top, top&^borrowed+n*countUnit)
	if ok {
		q.ghost.insert(call, p, s, i, n)
	}
	q.ghost.Unlock()

	if !ok {
		clear(s.values[i : i+n])
	}
	return ok
}

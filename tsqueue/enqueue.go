package tsqueue

import "github.com/commitpoint/commitpoint/internal/queue"

// A writer is a queue.Writer. A Producer's has a tenancy, and the queue's own has none.
type writer[T any] struct {
	pools   *pools[T]
	tenancy *tenancy[T]
}

// Put is the paper's enqueue. It stamps first, so that insert and setTimestamp are one step.
func (w *writer[T]) Put(call queue.Call[T], v T) bool {
	q := w.pools
	var p *pool[T]
	var top uint64
	if w.tenancy == nil {
		if p = q.recent.Load(); p != nil {
			if top = p.top.Load(); top&(leased|shut) != 0 || !p.top.CompareAndSwap(top, top|borrowed) {
				p = nil
			}
			top |= borrowed
		}
	}
	if p == nil {
		if p, top = q.acquire(w.tenancy); p == nil {
			return false
		}
	}
	s := p.tail
	i := top/countUnit - s.base
	if i >= s.size() {
		s, i = p.grow(q.scale), 0
	}
	s.stamps[i], s.values[i] = q.clock.Now(), v
	return q.insert(call, p, top, i, 1) || q.putInNewPool(call, []T{v}) == 1
}

// PutAll is Put for a run of values. Those that fit in one segment share a timestamp, and their
// places in the pool order them.
func (w *writer[T]) PutAll(call queue.Call[T], vs []T) (done int) {
	q := w.pools
	for done < len(vs) {
		p, top := q.acquire(w.tenancy)
		if p == nil {
			break
		}
		s, i := p.vacancy(top, q.scale)
		n := s.write(i, q.clock.Now(), vs[done:])
		if !q.insert(call, p, top, i, n) {
			n = q.putInNewPool(call, vs[done:])
		}
		done += int(n)
	}
	return done
}

// putInNewPool is for an enqueue whose pool was shut under it. It publishes a prefix of vs by adding
// a pool that already holds it, and returns its length, which is 0 only if the queue is sealed. To
// lease again would not be lock-free: sweeps could shut each new pool before its first value.
func (q *pools[T]) putInNewPool(call queue.Call[T], vs []T) uint64 {
	p := newPool[T](0)
	s, _ := p.vacancy(0, q.scale)
	n := s.write(0, q.clock.Now(), vs)
	p.top.Store(n * countUnit)
	q.ghost.stamped(call, q.reader, s, 0)

	for old := q.list.Load(); !old.sealed; old = q.list.Load() {
		q.ghost.Lock()
		added := q.list.CompareAndSwap(old, old.with(p))
		if added {
			q.ghost.insert(call, p, s, 0, n)
		}
		q.ghost.Unlock()

		if added {
			return n
		}
	}
	return 0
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
	q.ghost.stamped(call, q.reader, s, i)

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

package tsqueue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// In a bounded queue an enqueue counts itself in before it takes its timestamp. The values taken are
// read off the pools, so the instruction that dequeues a value also frees its room.

// admit takes room for up to n values, and returns for how many.
func (q *pools[T]) admit(n uint64) uint64 {
	for {
		admitted := q.admitted.Load()
		end := admitted + n
		if end > q.limit.Load() {
			limit := q.Taken() + q.capacity
			if limit <= admitted {
				return 0
			}
			if limit > end+uint64(step.Size(4, 0)) { // or the store would cost more than it saves
				q.limit.Store(limit)
			}
			end = min(end, limit)
		}
		if q.admitted.CompareAndSwap(admitted, end) {
			return end - admitted
		}
		q.scale.BackOff(&q.admitted, 1)
	}
}

// Admitted implements queue.Core.
func (q *pools[T]) Admitted() uint64 { return q.admitted.Load() }

// Taken implements queue.Core.
func (q *pools[T]) Taken() uint64 {
	list := q.list.Load()
	n := list.dropped
	for _, p := range list.pools {
		n += p.taken()
	}
	return n
}

// Holds implements queue.Core.
func (q *pools[T]) Holds(n uint64) bool { return q.Len(false) >= n }

// Bypass implements queue.Core.
func (q *pools[T]) Bypass(enqueue, dequeue queue.Call[T], v *T) bool {
	var taken uint64
	if q.capacity > 0 {
		taken = q.Taken()
	} else if q.ghost.start(enqueue, q.ghost.One(enqueue, v), 1); !q.Empty() {
		return false // otherwise whatever is published from now on overlaps the enqueue, and may follow it
	}
	q.ghost.Lock()
	idle := q.admitted.Load() == taken
	if idle {
		q.ghost.HandOver(enqueue, dequeue, v)
	}
	q.ghost.Unlock()
	return idle
}

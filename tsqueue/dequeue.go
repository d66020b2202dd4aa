package tsqueue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/queue"
	"github.com/commitpoint/commitpoint/timestamp"
)

// A run is the slots of a segment from front up to end, which may be removed in that order.
type run[T any] struct {
	segment    *segment[T]
	front, end uint64
}

// Claim is the paper's dequeue.
func (q *pools[T]) Claim(call queue.Call[T], limit int) ([]T, *queue.Failure) {
	q.ghost.StartClaim(call)
	for {
		var r run[T]
		hint := q.run.Load()
		if hint != nil {
			r = run[T]{segment: hint, front: hint.front.Load(), end: hint.cleared.Load()}
		}
		if r.front >= r.end {
			var f *queue.Failure
			r, f = q.scan(call)
			if r.end-r.front > uint64(limit) || hint != nil && hint != r.segment {
				q.share(r)
			}
			if f != nil {
				return nil, f
			}
		}
		n := min(r.end-r.front, uint64(limit))

		q.ghost.Lock()
		won := r.segment.front.CompareAndSwap(r.front, r.front+n)
		if won {
			q.ghost.remove(call, r.segment, r.front, n)
		}
		q.ghost.Unlock()

		if won {
			return r.segment.values[r.front : r.front+n], nil
		}
		q.scale.BackOff(&r.segment.front, 1)
	}
}

// share offers the rest of a run to later dequeues. A hint moves even if there is no rest, or it would
// keep a consumed segment alive.
func (q *pools[T]) share(r run[T]) {
	if r.end-r.front > 1 {
		r.segment.cleared.Store(r.end)
	}
	if q.run.Load() != r.segment {
		q.run.Store(r.segment)
	}
}

// scan returns a run that starts with the paper's candidate.
func (q *pools[T]) scan(call queue.Call[T]) (run[T], *queue.Failure) {
	// An earlier start_ts is as good as a new one, so long as it is read before the list.
	var startTS uint64
	var f *queue.Failure
	if q.reader != nil && len(q.list.Load().pools) == 1 {
		startTS, f = q.readClock(timestamp.Timestamp{}) // the last scan cleared all that an earlier one would allow
	} else {
		startTS = q.startTS.Load()
	}
	for f == nil {
		list := q.list.Load()
		var cand run[T]
		var candPool *pool[T]
		candTS, tooLate := timestamp.Top(), timestamp.Top()
		bound := startTS // no value that starts later than this is cleared
		var empty, published uint64

		k := 0
		if len(list.pools) > 1 {
			k = step.IntN(len(list.pools))
		}
		for range list.pools {
			p := list.pools[k]
			if k++; k == len(list.pools) {
				k = 0
			}
			s, front, end := p.getOldest()
			if front == end {
				empty, published = empty+1, published+s.base+end
				continue
			}
			q.ghost.visit(call, p, startTS)
			switch ts := s.stamps[front]; {
			case ts.Start > startTS:
				tooLate = ts
			case ts.Before(candTS):
				bound = min(bound, candTS.End)
				cand, candPool, candTS = run[T]{segment: s, front: front, end: end}, p, ts
			default:
				bound = min(bound, ts.End)
			}
		}
		if empty > 0 && len(list.pools) > 1 {
			q.noteWaste(empty)
		}

		switch {
		case cand.segment != nil:
			q.keepDistance(candPool, cand)
			return cand.upTo(bound), nil
		case empty < uint64(len(list.pools)):
			if startTS, f = q.readClock(tooLate); f == nil {
				q.startTS.Store(startTS)
			}
		default:
			if q.ghost.BetweenPasses(call); q.stillEmpty(list, published) {
				q.ghost.FoundEmpty(call)
				f = queue.Empty
			}
		}
	}
	return run[T]{}, f
}

// keepDistance backs off if r, which is all that p has published, is short and still growing.
func (q *pools[T]) keepDistance(p *pool[T], r run[T]) {
	if r.end < r.segment.size() && q.scale.TooClose(r.end-r.front) {
		if top := p.top.Load(); top&borrowed != 0 || top/countUnit > r.segment.base+r.end {
			q.scale.BackOff(&p.top, countUnit)
		}
	}
}

// upTo cuts r, after its first value, at the first value that starts later than bound.
func (r run[T]) upTo(bound uint64) run[T] {
	stamps := r.segment.stamps[:r.end]
	if stamps[r.end-1].Start > bound {
		for r.end = r.front + 1; r.end < uint64(len(stamps)) && stamps[r.end].Start <= bound; r.end++ {
		}
	}
	return r
}

// stillEmpty is the second pass of the emptiness check. The first found every pool of list empty,
// with published values between them. If none has been added, the queue was empty in between.
func (q *pools[T]) stillEmpty(list *poolList[T], published uint64) bool {
	for _, p := range list.pools {
		published -= p.top.Load() / countUnit
	}
	return published == 0 && q.list.Load() == list
}

// Empty implements queue.Core. It is a scan that takes nothing.
func (q *pools[T]) Empty() bool {
	for {
		list := q.list.Load()
		var published uint64
		for _, p := range list.pools {
			s, front, end := p.getOldest()
			if front < end {
				return false
			}
			published += s.base + end
		}
		if q.stillEmpty(list, published) {
			return true
		}
	}
}

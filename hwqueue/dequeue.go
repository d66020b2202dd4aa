package hwqueue

import (
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// Claim is the paper's dequeue.
func (a *array[T]) Claim(call queue.Call[T], limit int) []T {
	for {
		s := a.head.Load()
		front := s.front.Load()

		// A live slot at front proves that back is beyond it, so it serves as the scan's bound and
		// the producers' cache line is left alone. Like any bound, it is read before the holes.
		if front < s.size() {
			if n := min(s.run(front), uint64(limit)); n > 0 && len(a.late.Load().values) == 0 {
				if a.remove(call, s, front, front, n) {
					return s.slots[front : front+n]
				}
				cpu.Pause(queue.Backoff)
				continue
			}
		}
		if slots, settled := a.scan(call, s, front); settled {
			return slots
		}
	}
}

// scan is one round of the paper's loop, and the emptiness check. Unless it is settled, another
// goroutine has got something done, and the caller starts over.
func (a *array[T]) scan(call queue.Call[T], s *segment[T], front uint64) (slots []T, settled bool) {
	// Every enqueue below n has started by now. So an enqueue whose slot is seen as a hole from here
	// on overlaps them all, and may be ordered after whichever is taken.
	n := s.reserved()

	late := a.late.Load()
	if len(late.values) > 0 {
		slots = a.takeLate(call, late)
		return slots, slots != nil
	}
	if k := s.firstLive(front, n); k < n {
		if s.pass(front, k) && a.remove(call, s, front, k, 1) {
			return s.slots[k : k+1], true
		}
		return nil, false
	}
	if n == s.size() && a.advance(s, front) {
		return nil, false
	}

	// The first pass found no value. If nothing has been published since, there was none in between.
	a.ghost.BetweenPasses(call)
	if a.late.Load() != late || s.firstLive(front, n) < n || s.reserved() > n || s.following() != nil {
		return nil, false
	}
	a.ghost.FoundEmpty(call)
	return nil, true
}

// remove takes the n live slots from k on, unless front has moved. Those between are passed.
func (a *array[T]) remove(call queue.Call[T], s *segment[T], front, k, n uint64) bool {
	a.ghost.Lock()
	won := s.front.CompareAndSwap(front, k+n)
	if won {
		a.ghost.remove(call, s, k, n)
	}
	a.ghost.Unlock()
	return won
}

// advance tries to move head beyond s, whose slots are all reserved. It reports whether there is a
// segment to move to.
func (a *array[T]) advance(s *segment[T], front uint64) bool {
	next := s.following()
	if next != nil && next != s && s.pass(front, s.size()) {
		a.tail.CompareAndSwap(s, next)
		a.head.CompareAndSwap(s, next)
		s.next.Store(s)
	}
	return next != nil
}

package hwqueue

import (
	"github.com/commitpoint/commitpoint/internal/queue"
)

// Claim is the paper's dequeue.
func (a *array[T]) Claim(call queue.Call[T], limit int) ([]T, *queue.Failure) {
	a.ghost.StartClaim(call)
	for {
		s := a.head.Load()
		c := cursor(s.cursor.Load())
		front, end := c.front(), c.liveEnd()
		if front == end {
			if s.isLive(front) {
				end = a.nextRun(s, front)
			} else if a.caughtUp(s, c) {
				if a.ghost.BetweenPasses(call); s.reserved() == front {
					a.ghost.FoundEmpty(call)
					return nil, queue.Empty
				}
			}
		}

		// A live slot at front proves that back is beyond it, so it serves as the scan's bound and
		// the producers' cache line is left alone. Like any bound, it is read before the holes.
		if front < end && a.late.Load().values == nil {
			next := min(end, front+uint64(limit))
			if a.remove(call, s, c, front, c.taking(front, next, end)) {
				return s.slots[front:next], nil
			}
			a.scale.BackOff(s.cursor, 1)
		} else if slots, settled := a.scan(call, s, c); slots != nil {
			return slots, nil
		} else if settled {
			return nil, queue.Empty
		}
	}
}

// caughtUp reports whether the value of every slot below front has been taken, and s has slots left.
// If back is then still at front, the array is idle: it has no value and no hole.
func (a *array[T]) caughtUp(s *segment[T], c cursor) bool {
	return c.front() < s.size() && a.taken(s, c) == s.base+c.front()
}

// nextRun returns the end of the live slots from front on. It backs off first if they are few and a
// producer is at work just beyond them.
func (a *array[T]) nextRun(s *segment[T], front uint64) uint64 {
	end := s.liveEnd(front)
	if a.scale.TooClose(end-front) && s.reserved() > end {
		a.scale.BackOff(s.back, 1)
		end = s.liveEnd(end)
	}
	return end
}

// scan is one round of the paper's loop, and the emptiness check. Unless it is settled, another
// goroutine has got something done, and the caller starts over.
func (a *array[T]) scan(call queue.Call[T], s *segment[T], c cursor) (slots []T, settled bool) {
	// Every enqueue below n has started by now. So an enqueue whose slot is seen as a hole from here
	// on overlaps them all, and may be ordered after whichever is taken.
	front, n := c.front(), s.reserved()

	late := a.late.Load()
	if late.values != nil {
		slots = a.takeLate(call, late)
		return slots, slots != nil
	}
	if front < n {
		if k := s.firstLive(front, n); k < n {
			if s.pass(front, k) && a.remove(call, s, c, k, c.taking(k, k+1, k+1)) {
				return s.slots[k : k+1], true
			}
			return nil, false
		}
	}
	if n == s.size() && s.next.Load() != nil && a.advance(s, c) {
		return nil, false
	}

	// The first pass found no value. If nothing has been published since, there was none in between.
	a.ghost.BetweenPasses(call)
	if !a.stillEmpty(s, front, n, late) {
		return nil, false
	}
	a.ghost.FoundEmpty(call)
	return nil, true
}

// stillEmpty is the second pass of the emptiness check.
func (a *array[T]) stillEmpty(s *segment[T], front, n uint64, late *lateList[T]) bool {
	if a.late.Load() != late || front < n && s.firstLive(front, n) < n {
		return false
	}
	if n < s.size() {
		return s.reserved() == n
	}
	return s.following() == nil
}

// Empty implements queue.Core. It is a scan that takes nothing.
func (a *array[T]) Empty() bool {
	for {
		s := a.head.Load()
		c := cursor(s.cursor.Load())
		front, n := c.front(), s.reserved()
		late := a.late.Load()
		if late.values != nil || front < n && s.firstLive(front, n) < n {
			return false
		}
		if (n < s.size() || !a.advance(s, c)) && a.stillEmpty(s, front, n, late) {
			return true
		}
	}
}

// remove moves the cursor, unless it has moved, and so takes the live slots from k up to the new
// front. Those between the old front and k are passed.
func (a *array[T]) remove(call queue.Call[T], s *segment[T], from cursor, k uint64, to cursor) bool {
	a.ghost.Lock()
	won := s.cursor.CompareAndSwap(uint64(from), uint64(to))
	if won {
		a.ghost.remove(call, s, k, to.front()-k)
	}
	a.ghost.Unlock()
	return won
}

// advance tries to move head beyond s, whose slots are all reserved. It reports whether there is a
// segment to move to.
func (a *array[T]) advance(s *segment[T], c cursor) bool {
	next := s.following()
	if next != nil && next != s && s.pass(c.front(), s.size()) {
		next.takenBefore.Store(s.takenBefore.Load() + c.taken()) // no slot is live from c on, so c is final
		a.tail.CompareAndSwap(s, next)
		a.head.CompareAndSwap(s, next)
		s.next.Store(s)
	}
	return next != nil
}

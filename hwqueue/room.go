package hwqueue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// In a bounded array a slot is room: an enqueue may reserve it only if its index is below the capacity
// plus the number of values taken. Cursors and the late list carry that number, so the instruction that
// dequeues a value also frees its room. A slot that is passed keeps its room, as its value keeps its place.

// Admitted implements queue.Core.
func (a *array[T]) Admitted() uint64 {
	s := a.tail.Load()
	return s.base + s.reserved()
}

// Taken implements queue.Core.
func (a *array[T]) Taken() uint64 {
	s := a.head.Load()
	return a.taken(s, cursor(s.cursor.Load()))
}

func (a *array[T]) taken(s *segment[T], c cursor) uint64 {
	return s.takenBefore.Load() + c.taken() + a.late.Load().taken
}

// Holds implements queue.Core. At rest the slots from front on are some passed ones, and then live ones.
// It remembers how far those go, so that its cost does not grow with the capacity.
func (a *array[T]) Holds(n uint64) bool {
	landed := a.landed.Load() // first: a slot that is passed below it is then passed at front
	s := a.head.Load()
	front := cursor(s.cursor.Load()).front()
	for front < s.size() && passed(s.word(front).Load())>>(front%wordSlots)&1 != 0 {
		front++
	}
	k, end := max(s.base+front, landed), s.base+front+n-a.late.Load().values.len()
	if tail := a.tail.Load(); tail.base <= k {
		s = tail
	}
	for k < end {
		if k >= s.base+s.size() {
			next := s.following()
			if next == nil || next == s {
				return false
			}
			s = next
		} else if from := k - s.base; s.isLive(from) {
			k = s.base + s.liveEnd(from)
		} else {
			return false
		}
	}
	if k > landed+uint64(step.Size(wordSlots, 0)) {
		a.landed.Store(k)
	}
	return true
}

// Bypass implements queue.Core.
func (a *array[T]) Bypass(enqueue, dequeue queue.Call[T], v *T) bool {
	s := a.head.Load()
	c := cursor(s.cursor.Load())
	if !a.caughtUp(s, c) {
		return false
	}
	a.ghost.Lock()
	idle := s.reserved() == c.front()
	if idle {
		a.ghost.HandOver(enqueue, dequeue, v)
	}
	a.ghost.Unlock()
	return idle
}

package hwqueue

import (
	"weak"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// Put is the paper's enqueue.
func (a *array[T]) Put(call queue.Call[T], v T) bool {
	for {
		s := a.tail.Load()

		a.ghost.Lock()
		k := s.back.Add(1) - 1
		a.ghost.getSlot(call, s, k, 1)
		a.ghost.Unlock()

		if k >= s.size() {
			if !a.extend(s) {
				return false
			}
			continue
		}

		// Slot k is a hole from here until the Add, for as long as this goroutine is descheduled.
		s.slots[k] = v
		bit := uint32(1) << (k % wordSlots)

		a.ghost.Lock()
		word := s.word(k).Add(uint64(bit))
		inTime := passed(word)&bit == 0
		if inTime {
			a.ghost.insert(call, s, k, 1)
		}
		a.ghost.Unlock()

		if !inTime {
			return a.putLate(call, s, k, 1)
		}
		if !step.Exploring() && s.back.Load() > k+1 { // a fetch-and-add cannot lose, but it can collide
			a.scale.BackOff(s.back, 1)
		}
		return true
	}
}

// PutAll is Put for a run of values: one fetch-and-add reserves their slots, and one
// compare-and-swap publishes all that share a state word.
func (a *array[T]) PutAll(call queue.Call[T], vs []T) (done int) {
	for done < len(vs) {
		s, want := a.tail.Load(), uint64(len(vs)-done)

		a.ghost.Lock()
		k := s.back.Add(want) - want
		a.ghost.getSlot(call, s, k, want)
		a.ghost.Unlock()

		if k >= s.size() {
			if !a.extend(s) {
				break
			}
			continue
		}
		n := uint64(copy(s.slots[k:], vs[done:]))
		published := a.publish(call, s, k, k+n)
		if done += int(published - k); published < k+n {
			break
		}
	}
	return done
}

// publish makes the written slots from k up to end visible, lowest first, and returns the slot
// after the last that it did. That is end unless the array is sealed.
func (a *array[T]) publish(call queue.Call[T], s *segment[T], k, end uint64) uint64 {
	for k < end {
		mask, next := span(k, end)
		word := s.word(k).Load()
		if passed(word)&mask != 0 {
			// All the rest goes late. Were one to become live, a scan that had already read the
			// late list could take it ahead of its predecessors.
			if a.putLate(call, s, k, end-k) {
				return end
			}
			break
		}
		a.ghost.Lock()
		if s.word(k).CompareAndSwap(word, word|uint64(mask)) {
			a.ghost.insert(call, s, k, next-k)
			k = next
		}
		a.ghost.Unlock()
	}
	return k
}

// extend moves tail beyond s, whose slots have run out. It fails if the array is sealed.
func (a *array[T]) extend(s *segment[T]) bool {
	if s.next.Load() == nil {
		if next := a.successor(s); !s.next.CompareAndSwap(nil, next) {
			spare := weak.Make(next) // for the next time, unless the collector comes first
			a.spare.Store(&spare)
		}
	}
	next := s.following()
	if next == nil {
		return false
	}
	a.tail.CompareAndSwap(s, next)
	return true
}

// successor returns an unused segment to follow s.
func (a *array[T]) successor(s *segment[T]) (next *segment[T]) {
	base, head := s.base+s.size(), a.head.Load()
	backlog := base - min(base, head.base+cursor(head.cursor.Load()).front())
	size := a.scale.NextSlots(len(s.slots), backlog, slotBytes[T]())
	if spare := a.spare.Load(); spare != nil && a.spare.CompareAndSwap(spare, nil) {
		next = spare.Value()
	}
	if next == nil || len(next.slots) > 2*size || len(next.slots) < size/4 {
		next = newSegment[T](size)
	}
	next.base = base
	return next
}

package hwqueue

import (
	"weak"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// Put is the paper's enqueue.
func (a *array[T]) Put(call queue.Call[T], v T) *queue.Failure {
	s, k, _, f := a.reserve(call, a.ghost.One(call, &v), 1)
	if f != nil {
		return f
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

	if !inTime && !a.putLate(call, s, k, 1) {
		return queue.Sealed
	}
	if a.capacity == 0 && !step.Exploring() && s.back.Load() > k+1 { // a fetch-and-add cannot lose, but it can collide
		a.scale.BackOff(s.back, 1)
	}
	return nil
}

// PutAll is Put for a run of values: one step reserves their slots, and one compare-and-swap
// publishes all that share a state word.
func (a *array[T]) PutAll(call queue.Call[T], vs []T) (done int, _ *queue.Failure) {
	for done < len(vs) {
		s, k, end, f := a.reserve(call, a.ghost.All(vs[done:]), uint64(len(vs)-done))
		if f != nil {
			return done, f
		}
		copy(s.slots[k:end], vs[done:])
		published := a.publish(call, s, k, end)
		if done += int(published - k); published < end {
			return done, queue.Sealed
		}
	}
	return done, nil
}

// reserve is the paper's getSlot. It returns between 1 and want slots, from k up to end.
func (a *array[T]) reserve(call queue.Call[T], vs queue.Values[T], want uint64) (s *segment[T], k, end uint64, _ *queue.Failure) {
	for {
		s = a.tail.Load()
		if a.capacity == 0 {
			a.ghost.Lock()
			k = s.back.Add(want) - want
			end = min(k+want, s.size())
			a.ghost.getSlot(call, vs, s, k, end)
			a.ghost.Unlock()
		} else {
			back := s.back.Load()
			limit := back >> 32
			if k = uint64(uint32(back)); k+want > limit && k < s.size() {
				if limit = min(a.Taken()+a.capacity-s.base, s.size()); limit == k {
					return nil, 0, 0, queue.NoRoom
				}
			}
			if end = min(k+want, limit); k < end {
				a.ghost.Lock()
				won := s.back.CompareAndSwap(back, limit<<32|end)
				if won {
					a.ghost.getSlot(call, vs, s, k, end)
				}
				a.ghost.Unlock()
				if !won {
					a.scale.BackOff(s.back, 1)
					continue
				}
			}
		}
		if k < end {
			return s, k, end, nil
		}
		if !a.extend(s) {
			return nil, 0, 0, queue.Sealed
		}
	}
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

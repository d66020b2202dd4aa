package queue

// A value can pass straight between a running call and a parked one, which completes both. That
// needs an instant within both calls at which the core is empty and not sealed: both take effect
// there, so they need no room and no other call can tell. A value that is published later overlaps
// the enqueue, so the ghost code may order it second, as it does for a hole that is passed.
//
// For the same reason a dequeue may take an overdue producer's value from ahead of those in the core.
// So a goroutine that has been woken, and waits for a processor, is not passed without end.

// handOver tries to give *v to the first waiting consumer. If keepLast is set it leaves a lone one waiting.
func (s *Shell[T]) handOver(call Call[T], v *T, keepLast bool) bool {
	for {
		w, st := s.consumers.first(held|final, nil)
		if w == nil || keepLast && w.next.Load() == nil {
			return false
		}
		if empty, sealed := s.core.Look(); !empty || sealed {
			return false
		}
		if w.hold(st) {
			theirs := s.ghost.helpedDequeue()
			w.call, w.value = theirs, *v

			s.ghost.Lock()
			ok := w.serve(st)
			if ok {
				s.ghost.handOver(call, theirs)
			}
			s.ghost.Unlock()

			if ok {
				w.wake(st)
				return true
			}
			w.release(false)
		}
	}
}

// takeOver tries to take the value of the first waiting producer, if that has its room, and the value
// is overdue or the core empty. The caller says whether it has found it so.
func (s *Shell[T]) takeOver(site Site, foundEmpty bool) (p parcel[T], ok bool) {
	for s.bound.producers.occupied() {
		w, st := s.bound.producers.first(held|final, nil)
		if st&granted == 0 {
			break
		}
		due := s.bound.overdue(w)
		if !due && !foundEmpty {
			break
		}
		if !w.hold(st) {
			continue
		}
		theirs := w.call
		p = parcel[T]{s.ghost.newCall(site), w.value}
		empty, sealed := s.core.Look()
		if due = (due || empty) && !sealed; due {
			s.ghost.Lock()
			if ok = w.serve(st); ok {
				s.ghost.takeOver(theirs, p.call)
			}
			s.ghost.Unlock()
		}
		if ok {
			w.wake(st)
			s.bound.grant(true)
			return p, true
		}
		if w.release(true); !due {
			break
		}
	}
	return parcel[T]{}, false
}

// take dequeues a value from the core or from a waiting producer. The caller ends the parcel's call.
func (s *Shell[T]) take(site Site) (p parcel[T], ok bool) {
	if s.bound.producers.occupied() {
		if p, ok = s.takeOver(site, false); ok {
			return p, true
		}
	}
	p.call = s.ghost.startDequeue(site)
	slots := s.core.Claim(p.call, 1)
	if len(slots) == 0 {
		s.ghost.endDequeue(p.call, p.value, false)
		return s.takeOver(site, true)
	}
	p.value = slots[0]
	s.vacate(slots)
	return p, true
}

// takeInTurn is TryDequeue for a call that has waiters ahead of it, and whose own waiter is self or
// nil. Values that have reached the core are theirs first, so it dequeues on their behalf.
//
// Whose dequeue it was is settled only afterwards. So no waiter is held while the caller might stall,
// and a value that finds its waiter gone is the caller's own.
func (s *Shell[T]) takeInTurn(site Site, self *waiter[T]) (v T, ok bool) {
	for {
		turn := s.consumers.turns.Add(1)
		p, ok := s.take(site)
		if !ok {
			return v, false
		}
		if !s.passOn(p, turn, self) {
			s.ghost.endDequeue(p.call, p.value, true)
			return p.value, true
		}
	}
}

// passOn gives p to the first waiter ahead of self, if its call was under way before turn.
func (s *Shell[T]) passOn(p parcel[T], turn uint64, self *waiter[T]) bool {
	for {
		w, st := s.consumers.first(held, self)
		if w == nil || w.since >= turn {
			return false
		}
		if w.hold(st) {
			if w.parcel = p; w.serve(st) {
				w.wake(st)
				return true
			}
			w.release(false)
		}
	}
}

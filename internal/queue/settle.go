package queue

import "github.com/commitpoint/commitpoint/abshist/step"

// notify follows a step that was taken in the core without the lock.
func (s *Shell[T]) notify() {
	if s.gate.Load()&busy != 0 {
		s.lockAndSettle()
	}
}

func (s *Shell[T]) lockAndSettle() {
	for st := s.gate.Load(); st&busy != 0; st = s.gate.Load() {
		if s.gate.tryLock(st) {
			defer s.unlock()
			s.settle()
			return
		}
	}
}

// giveUp is for a parked call whose context has ended. The call is complete when it returns.
func (s *Shell[T]) giveUp(w *waiter[T]) {
	for !s.gate.tryLock(s.gate.Load()) {
	}
	if w.line != nil {
		s.complete(w, cancelled)
	}
	s.unlock()
	step.Wait(w.bell, nil)
}

// unlock also wakes the calls that have been completed. It and the rest of this file need the lock.
func (s *Shell[T]) unlock() {
	st, w := uint64(0), s.completed
	if s.consumers.first != nil || s.producers.first != nil || s.ready != nil || s.room != nil {
		st = parked
	}
	s.completed = nil
	s.gate.unlock(st)
	for w != nil {
		bell := w.bell
		w, w.next = w.next, nil
		step.Signal(bell)
	}
}

func (s *Shell[T]) join(l *line[T], call Call[T], done <-chan struct{}) *waiter[T] {
	w := s.spares.get()
	w.call, w.done = call, done
	l.add(w)
	s.ghost.joins(call, done)
	return w
}

func (s *Shell[T]) complete(w *waiter[T], f *Failure) {
	w.line.remove(w)
	w.failure, w.done = f, nil
	w.next, s.completed = s.completed, w
	s.spares.put(w)
	s.ghost.leaves(w.call, f)
}

// first returns the call whose turn it is in l, or nil. As in a select, a call has no turn once its
// context has ended, though it has yet to run.
func (s *Shell[T]) first(l *line[T]) *waiter[T] {
	for l.first != nil && l.first.done != nil {
		step.Yield()
		select {
		case <-l.first.done:
			s.complete(l.first, cancelled)
		default:
			return l.first
		}
	}
	return l.first
}

// settle completes the parked calls that can go on, and fires the signals that are due.
func (s *Shell[T]) settle() {
	for s.consumers.first != nil && s.serveConsumer() || s.producers.first != nil && s.serveProducer() {
	}
	if s.ready != nil && s.consumers.first == nil && (s.gate.isClosed() || !s.core.Empty()) {
		s.ready.fire()
	}
	if s.room != nil && s.producers.first == nil && (s.gate.isClosed() || s.roomLeft() > 0) {
		s.room.fire()
	}
}

// moved is settle for a call that has moved a value of its own. So there has been a value, and room,
// even if calls that were past the gate have taken them by now.
func (s *Shell[T]) moved() {
	if s.ready != nil && s.consumers.first == nil {
		s.ready.fire()
	}
	if s.room != nil && s.producers.first == nil {
		s.room.fire()
	}
	s.settle()
}

func (s *Shell[T]) serveConsumer() bool {
	w := s.first(&s.consumers)
	if w == nil {
		return false
	}
	slots, f := s.core.Claim(w.call, 1)
	switch {
	case f == nil:
		s.read(&w.value, slots)
	case f == Empty && !s.gate.isClosed():
		return false
	case f == Empty:
		f = Sealed
	}
	s.complete(w, f)
	return true
}

func (s *Shell[T]) serveProducer() bool {
	w, f := s.first(&s.producers), Sealed
	if w == nil {
		return false
	}
	if !s.gate.isClosed() {
		// If the core is sealed, a Close is on its way to the lock.
		if f = s.shared.Put(w.call, w.value); f == NoRoom || f == Sealed {
			return false
		}
	}
	s.complete(w, f)
	return true
}

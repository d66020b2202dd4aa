package queue

import "github.com/commitpoint/commitpoint/internal/cpu"

// reserve takes room for up to n values in a bounded queue, and returns for how many.
func (s *Shell[T]) reserve(n int) int {
	for {
		used := s.used.Load()
		granted := min(int64(n), s.capacity-used)
		if granted == 0 || s.used.CompareAndSwap(used, used+granted) {
			return int(granted)
		}
		cpu.Pause(Backoff)
	}
}

// free gives back the room of n values.
func (s *Shell[T]) free(n int) {
	s.used.Add(-int64(n))
	s.producers.wake(n)
}

// refusal is the error for an enqueue that found no room. The room may be held by enqueues that a
// Close has overtaken, so closed comes first.
func (s *Shell[T]) refusal() error {
	if s.closed.Load() {
		return ErrClosed
	}
	return ErrFull
}

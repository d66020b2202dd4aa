package queue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A bound keeps a queue within its capacity. A value takes up room from just before it is put until
// just after it is claimed, so admitted less freed never exceeds capacity. The two sides count on
// separate cache lines, and producers read the consumers' only when they seem to be out of room.
type bound struct {
	capacity  uint64
	producers room

	_        cpu.Pad
	admitted step.Uint64
	limit    step.Uint64 // capacity plus some earlier reading of freed
	_        cpu.Pad
	freed    step.Uint64
	_        cpu.Pad
}

func newBound(capacity int) *bound {
	b := &bound{capacity: uint64(capacity)}
	b.producers.init(capacity)
	return b
}

// reserve takes room for up to n values, and returns for how many.
func (b *bound) reserve(n int) int {
	for {
		admitted := b.admitted.Load()
		end := admitted + uint64(n)
		if end > b.limit.Load() {
			limit := b.freed.Load() + b.capacity
			if limit == admitted {
				return 0
			}
			b.limit.Store(limit)
			end = min(end, limit)
		}
		if b.admitted.CompareAndSwap(admitted, end) {
			return int(end - admitted)
		}
		BackOff(&b.admitted, 1)
	}
}

// hasRoom is false only if the queue was full at some instant of the call.
func (b *bound) hasRoom() bool {
	admitted := b.admitted.Load()
	return admitted < b.freed.Load()+b.capacity
}

// free gives back the room of n values.
func (b *bound) free(n int) {
	b.freed.Add(uint64(n))
	b.producers.wake(n)
}

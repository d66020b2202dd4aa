package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
)

// A bound keeps a queue within its capacity. A value takes up room from just before it is put until
// just after it is claimed, so admitted less freed never exceeds capacity. Producers read the
// consumers' count only when they seem to be out of room.
//
// Room goes to the line of producers first: a waiter is woken with its room reserved. It stays in
// line until it runs, so that a dequeue which has emptied the core can take its value and need not park.
type bound[T any] struct {
	capacity uint64 // 0 for an unbounded queue, which uses nothing else here
	scale    Scale
	*intake
	freed *step.Uint64

	room      signal
	producers line[T]
	front     step.Pointer[waiter[T]] // no waiter before this one will want room

	// The counts of a queue that is too small for its two sides to work apart.
	near struct {
		intake
		freed step.Uint64
	}
}

type intake struct {
	admitted step.Uint64
	limit    step.Uint64 // capacity plus some earlier reading of freed
}

func (b *bound[T]) init(cfg Config) {
	b.capacity, b.scale = uint64(cfg.Capacity), cfg.Scale()
	b.intake, b.freed = &b.near.intake, &b.near.freed
	if cfg.Capacity >= leastScale {
		far := new(struct {
			_ cpu.Pad
			intake
			_     cpu.Pad
			freed step.Uint64
			_     cpu.Pad
		})
		b.intake, b.freed = &far.intake, &far.freed
	}
}

// admit takes room for up to n values, once no waiter wants it, and returns for how many. That is 0
// only if the queue was full at some instant of the call.
func (b *bound[T]) admit(n int) int {
	if b.wanted() && !b.grant(false) {
		return 0
	}
	return b.reserve(n)
}

// reserveKnown tries once to take room for one value, of that which is known to be there.
func (in *intake) reserveKnown() bool {
	admitted := in.admitted.Load()
	return admitted < in.limit.Load() && in.admitted.CompareAndSwap(admitted, admitted+1)
}

// reserve is admit without regard to the line.
func (b *bound[T]) reserve(n int) int {
	for {
		admitted := b.admitted.Load()
		end := admitted + uint64(n)
		if end > b.limit.Load() {
			limit := b.freed.Load() + b.capacity
			if limit == admitted {
				return 0
			}
			if limit > end { // or there is nothing to remember
				b.limit.Store(limit)
			}
			end = min(end, limit)
		}
		if b.admitted.CompareAndSwap(admitted, end) {
			return int(end - admitted)
		}
		b.scale.BackOff(&b.admitted, 1)
	}
}

// spare returns the room that there is. It is 0 only if the queue was full at some instant of the call.
func (b *bound[T]) spare() uint64 {
	admitted := b.admitted.Load()
	return b.freed.Load() + b.capacity - admitted
}

// free gives back the room of n values.
func (b *bound[T]) free(n int) {
	b.freed.Add(uint64(n))
	b.announce()
}

// announce tells producers of new room.
func (b *bound[T]) announce() {
	if b.wanted() {
		b.grant(false)
	}
	b.room.fire()
}

// join is line.join for a producer.
func (b *bound[T]) join(ctx context.Context, call Call[T], v *T) *waiter[T] {
	w := b.producers.join(ctx, call, v)
	if b.front.Load() == nil {
		b.front.CompareAndSwap(nil, b.producers.head.Load())
	}
	return w
}

// wanted is false only if no producer needs room or waking.
func (b *bound[T]) wanted() bool {
	w := b.front.Load()
	return w != nil && (needy(w.state.Load()) || w.next.Load() != nil)
}

func needy(st uint64) bool { return st&awake == 0 || st&(granted|phase) == waiting }

// firstWanting returns the first waiter that wants room, and its state.
func (b *bound[T]) firstWanting() (*waiter[T], uint64) {
	for w := b.front.Load(); w != nil; {
		next := w.next.Load() // before the state: a waiter that has a successor gets no new call
		st := w.state.Load()
		switch {
		case st&(phase|granted) == waiting && !w.cancelled():
			return w, st
		case st&(phase|granted) == trying && next != w: // it may be on its way in, so front stays
			w = next
			continue
		}
		w.ring(st)
		switch {
		case next == nil:
			return nil, 0
		case st&(phase|final) == vacant && !w.state.CompareAndSwap(st, st|final):
			continue
		case next == w:
			next = b.producers.head.Load()
		}
		b.front.CompareAndSwap(w, next)
		w = next
	}
	return nil, 0
}

// grant gives room to the waiters in turn, first the one unit that the caller is holding, if it is.
// It returns false if the room runs out first.
func (b *bound[T]) grant(holding bool) bool {
	for {
		switch w, st := b.firstWanting(); {
		case w != nil:
			if !holding && b.reserve(1) == 0 {
				return false
			}
			if holding = !w.state.CompareAndSwap(st, st|granted); !holding {
				w.ring(st | granted)
			}
		case holding:
			// A call may have found the queue full meanwhile, so look at the line once more.
			b.freed.Add(1)
			b.room.fire()
			holding = false
		default:
			return true
		}
	}
}

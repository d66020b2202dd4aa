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
// line until it runs, so that a dequeue can take its value once the core is empty or the value overdue.
type bound[T any] struct {
	capacity uint64 // 0 for an unbounded queue, which uses nothing else here
	scale    Scale
	*intake
	*outflow

	room      signal
	producers line[T]
	front     step.Pointer[waiter[T]] // no waiter before this one will want room

	// The counts of a queue that is too small for its two sides to work apart.
	near struct {
		intake
		outflow
	}
}

type intake struct {
	admitted step.Uint64
	limit    step.Uint64 // capacity plus some earlier reading of freed
}

// An outflow counts the room that has been freed.
type outflow struct {
	vacated step.Uint64 // by values that have left the core
	unused  step.Uint64 // without a value in the core
}

// freed returns no less than was freed as it began, and no more than as it ends.
func (out *outflow) freed() uint64 { return out.vacated.Load() + out.unused.Load() }

func (b *bound[T]) init(cfg Config) {
	b.capacity, b.scale = uint64(cfg.Capacity), cfg.Scale()
	b.intake, b.outflow = &b.near.intake, &b.near.outflow
	if cfg.Capacity >= leastScale {
		far := new(struct {
			_ cpu.Pad
			intake
			_ cpu.Pad
			outflow
			_ cpu.Pad
		})
		b.intake, b.outflow = &far.intake, &far.outflow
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
			limit := b.freed() + b.capacity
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
	return b.freed() + b.capacity - admitted
}

// giveBack frees room for n values that did not go into the core.
func (b *bound[T]) giveBack(n int) {
	b.unused.Add(uint64(n))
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
			for now, at := b.vacated.Load(), w.grantedAt.Load(); at < now && !w.grantedAt.CompareAndSwap(at, now); {
				at = w.grantedAt.Load()
			}
			if holding = !w.state.CompareAndSwap(st, st|granted); !holding {
				w.ring(st | granted)
			}
		case holding:
			// A call may have found the queue full meanwhile, so look at the line once more.
			b.unused.Add(1)
			b.room.fire()
			holding = false
		default:
			return true
		}
	}
}

// overdue reports whether every value that was in the core when w got its room has left. With those
// being claimed and those being put, they were fewer than capacity.
func (b *bound[T]) overdue(w *waiter[T]) bool {
	return w.grantedAt.Load()+b.capacity-1 <= b.vacated.Load()
}

package queue

import (
	"context"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A line holds the calls that wait for a value, or for room, in the order in which they came.
//
//	head -> served -> waiting -> vacant -> trying -> waiting <- tail
//
// A call joins, looks once more, and parks. Whoever makes a value or room does so first, and then
// looks at the line. So the call sees the deed, or the doer sees the call.
//
// No step locks another goroutine out. Whoever walks the line unlinks the waiters that are done, and
// rings those that a stalled goroutine has served and not woken. The last waiter is never unlinked,
// and the next call moves into it, so calls that wait one at a time allocate nothing.
//
// Rejected: one channel for all waiters, which cannot keep a value for the call that it wakes; and a
// list under a mutex, whose holder would stop every producer by stalling.
type line[T any] struct {
	head step.Pointer[waiter[T]] // nil until the first call joins
	tail step.Pointer[waiter[T]] // a hint: a waiter near the end of a long line

	turns  step.Uint64 // counts the dequeues that have been made on the line's behalf
	slack  step.Int64  // how many more calls may leave unserved before one sweeps
	spares step.Pointer[[8]step.Pointer[bell]]

	patience
	watcher
}

// occupied is false only if no call needs serving or waking: the line has one waiter at most, which is
// awake and not waiting.
func (l *line[T]) occupied() bool {
	w := l.head.Load()
	return w != nil && (w.state.Load()&(awake|phase) <= awake || w.next.Load() != nil)
}

// join puts a call at the end of the line, with the value that it brings, if any, and that value's ghost.
// The call must then look for itself once more, and in the end leave.
func (l *line[T]) join(ctx context.Context, call Call[T], brings *T) *waiter[T] {
	done := ctx.Done()
	if done != nil && !l.watches(done) {
		l.considerWatching(ctx)
	}
	since := l.turns.Load()
	var fresh *waiter[T]
	for {
		link, last, far := l.end()
		if fresh == nil {
			var b *bell
			if last != nil {
				switch st := last.state.Load(); {
				case st&(phase|held|final) != vacant || last.next.Load() != nil:
				case last.since != since || last.done != done:
					if last.state.CompareAndSwap(st, st|final) {
						b = last.bell
					}
				case brings == nil:
					if last.state.CompareAndSwap(st, st&^(lap-1)+lap) {
						return last
					}
				case last.state.CompareAndSwap(st, st&^phase|trying):
					last.call, last.value = call, *brings
					last.become(waiting)
					return last
				}
			}
			if b == nil {
				b = l.takeBell()
			}
			if fresh = (&waiter[T]{since: since, done: done, bell: b}); brings != nil {
				fresh.call, fresh.value = call, *brings
			}
		}
		if link.CompareAndSwap(nil, fresh) {
			if far {
				l.tail.Store(fresh)
			}
			return fresh
		}
	}
}

// end returns the link that ends the line, its waiter if it has one, and whether tail is far from it.
func (l *line[T]) end() (link *step.Pointer[waiter[T]], last *waiter[T], far bool) {
	last = l.tail.Load()
	for hops := 0; ; hops++ {
		if last == nil {
			if last = l.head.Load(); last == nil {
				return &l.head, nil, false
			}
		}
		switch next := last.next.Load(); next {
		case nil:
			return &last.next, last, hops > step.Size(4, 0)
		case last:
			last = nil
		default:
			last = next
		}
	}
}

// leave ends the stay of w's call, which is served or trying.
func (l *line[T]) leave(w *waiter[T]) {
	for {
		st := w.state.Load()
		if st&held == 0 {
			w.parcel = parcel[T]{}
		}
		to := st&^granted | vacant | awake
		if w.next.Load() != nil {
			to |= final
		}
		if !w.state.CompareAndSwap(st, to) {
			continue
		}
		if to&final != 0 {
			l.keepBell(w.bell)
		}
		if st&phase == trying && l.slack.Add(-1) < 0 {
			l.sweep()
		}
		return
	}
}

// sweep unlinks the waiters that calls have left behind in mid-line. It allows half as many more as
// the line is long, so that they cost constant time each, and memory in proportion.
func (l *line[T]) sweep() {
	var length int64
	for w, _ := l.after(nil); w != nil; w, _ = l.after(w) {
		length++
	}
	l.slack.Store(length / 2)
}

// after returns a waiting or trying waiter and its state: the next after pred, or the first if pred
// is nil or has left the line.
func (l *line[T]) after(pred *waiter[T]) (*waiter[T], uint64) {
	for {
		link := &l.head
		if pred != nil {
			link = &pred.next
		}
		w := link.Load()
		if w == nil {
			return nil, 0
		}
		st := w.state.Load()
		if w != pred {
			if st&phase <= trying {
				return w, st
			}
			w.ring(st)
		}
		switch next := w.next.Load(); {
		case next == nil:
			return nil, 0
		case next == w:
			pred = nil
		case st&final == 0 && !w.state.CompareAndSwap(st, st|final):
		case link.CompareAndSwap(w, next) && pred == nil:
			w.next.Store(w) // so that a goroutine stalled on w keeps no other waiter alive
		}
	}
}

// first returns the first waiting waiter that has none of the bits in without, and whose context is
// not done, with its state. It looks no further than stop.
func (l *line[T]) first(without uint64, stop *waiter[T]) (w *waiter[T], st uint64) {
	if w = l.head.Load(); w != nil {
		if st = w.state.Load(); st&phase > trying {
			w, st = l.after(nil)
		}
	}
	for ; w != nil && w != stop; w, st = l.after(w) {
		if st&(phase|without) == waiting && !w.cancelled() {
			return w, st
		}
	}
	return nil, 0
}

// rouse wakes the first n sleepers, and any others among the first places, to act for themselves.
func (l *line[T]) rouse(n, places int) {
	for w, st := l.after(nil); w != nil; w, st = l.after(w) {
		if st&awake == 0 {
			w.ring(st)
			n--
		}
		if places--; n <= 0 && places <= 0 {
			return
		}
	}
}

// shut makes final every waiter whose call is in the line throughout.
func (l *line[T]) shut() {
	for w, st := l.after(nil); w != nil; w, st = l.after(w) {
		for st&phase <= trying && st&final == 0 && !w.state.CompareAndSwap(st, st|final) {
			st = w.state.Load()
		}
	}
}

func (l *line[T]) takeBell() *bell {
	if spares := l.spares.Load(); spares != nil {
		for i := range step.Size(len(spares), 1) {
			if b := spares[i].Load(); b != nil && spares[i].CompareAndSwap(b, nil) {
				return b
			}
		}
	}
	return &bell{make(chan struct{}, 1)}
}

func (l *line[T]) keepBell(b *bell) {
	spares := l.spares.Load()
	if spares == nil {
		spares = new([8]step.Pointer[bell])
		l.spares.Store(spares)
	}
	for i := range step.Size(len(spares), 1) {
		if spares[i].Load() == nil && spares[i].CompareAndSwap(nil, b) {
			return
		}
	}
}

package queue

import (
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A waiter is a parked call. The lock guards it while it is in line; once rung, it is the call's.
type waiter[T any] struct {
	call    Call[T]
	value   T               // that a producer brings, or a consumer is given
	failure *Failure        // nil if the value has moved
	done    <-chan struct{} // of the call's context
	bell    chan struct{}   // rung once for each call, when that is complete

	line       *line[T] // nil once the call is complete
	prev, next *waiter[T]

	// A waiter is used again once as many calls have left it as have had it.
	nextSpare *waiter[T]
	uses      uint64
	left      step.Uint64
}

// A line holds waiters in the order in which they came.
type line[T any] struct{ first, last *waiter[T] }

func (l *line[T]) add(w *waiter[T]) {
	if w.line, w.prev, w.next = l, l.last, nil; l.last == nil {
		l.first = w
	} else {
		l.last.next = w
	}
	l.last = w
}

func (l *line[T]) remove(w *waiter[T]) {
	if w.prev == nil {
		l.first = w.next
	} else {
		w.prev.next = w.next
	}
	if w.next == nil {
		l.last = w.prev
	} else {
		w.next.prev = w.prev
	}
	w.line, w.prev = nil, nil
}

// spares are the waiters of completed calls, some of which have yet to run. The lock guards them.
type spares[T any] struct {
	newest *waiter[T]
	bytes  uintptr
}

const spareBytes = 3 << 10 // no waiter is kept once the spares take this much
const bellBytes = 112

func (s *spares[T]) put(w *waiter[T]) {
	if s.bytes < spareBytes {
		s.bytes += unsafe.Sizeof(*w) + bellBytes
		w.nextSpare, s.newest = s.newest, w
	}
}

func (s *spares[T]) get() *waiter[T] {
	for link := &s.newest; *link != nil; link = &(*link).nextSpare {
		if w := *link; w.left.Load() == w.uses {
			s.bytes -= unsafe.Sizeof(*w) + bellBytes
			*link, w.nextSpare = w.nextSpare, nil
			w.uses++
			return w
		}
	}
	return &waiter[T]{bell: make(chan struct{}, 1), uses: 1}
}

// leave is the last that a call does with its waiter.
func (w *waiter[T]) leave() {
	w.value, w.failure = *new(T), nil
	w.left.Add(1)
}

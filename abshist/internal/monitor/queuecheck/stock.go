package queuecheck

import (
	"sync"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
)

// A stock has the events that are free for reuse. A nil stock is always empty.
type stock[T any] struct{ enqueues, dequeues shelf[T] }

// A shelf is a list of free events, linked by partner. What it does not need soon goes to a pool, a
// bundle at a time, so that the collector can take it after a burst.
type shelf[T any] struct {
	top     *Event[T]
	size    int
	bundles sync.Pool
}

const bundle = 64

func (s *shelf[T]) put(e *Event[T]) {
	if s.size == bundle {
		s.bundles.Put(s.top)
		s.top, s.size = nil, 0
	}
	e.partner, s.top = s.top, e
	s.size++
}

// get returns nil if there is no free event.
func (s *shelf[T]) get() *Event[T] {
	if s.top == nil {
		if s.top, _ = s.bundles.Get().(*Event[T]); s.top == nil {
			return nil
		}
		s.size = bundle
	}
	e := s.top
	s.top, e.partner = e.partner, nil
	s.size--
	return e
}

// Reuse has w use the events of a dequeue and of the enqueue that it took again, some time after the
// dequeue's Return.
func (w *Checker[T]) Reuse() {
	w.stock = new(stock[T]) // apart from w, since the runtime keeps a pool alive for a while
	w.h.Order.OnFree = w.free
}

func (w *Checker[T]) free(n *order.Node) {
	e := eventOf[T](n)
	partner := e.partner
	if e.kind == enqueue {
		e.text, e.forgotten = "", false
		w.stock.enqueues.put(e)
		return
	}
	e.refusal = none
	if w.stock.dequeues.put(e); partner != nil {
		w.h.Order.Disown(&partner.node) // a report of the dequeue needed its value until now
	}
}

// isLarge reports whether a T is worth an allocation of its own, which can go before its event does.
func isLarge[T any]() bool { return unsafe.Sizeof(*new(T)) > 128 }

func (s *stock[T]) enqueue(v *T) (e *Event[T]) {
	if s != nil {
		e = s.enqueues.get()
	}
	switch {
	case isLarge[T]():
		if e == nil {
			e = new(Event[T])
		}
		e.value = new(T)
	case e == nil:
		both := new(struct {
			event Event[T]
			value T
		})
		e, both.event.value = &both.event, &both.value
	}
	*e.value = *v
	return e
}

func (s *stock[T]) dequeue() *Event[T] {
	if s != nil {
		if d := s.dequeues.get(); d != nil {
			return d
		}
	}
	return &Event[T]{kind: dequeue}
}

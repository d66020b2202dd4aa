package queuecheck

import (
	"sync"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/order"
)

// A stock has the events that are free for reuse. The collector empties it after a burst.
//
// It is an allocation of its own because the runtime keeps a pool alive for a while, with all that
// surrounds it. A nil stock is always empty.
type stock[T any] struct{ enqueues, dequeues sync.Pool }

// Reuse has w use the events of a dequeue and of the enqueue that it took again, some time after the
// dequeue's Return.
func (w *Checker[T]) Reuse() {
	w.stock = new(stock[T])
	w.h.Order.OnFree = w.free
}

func (w *Checker[T]) free(n *order.Node) {
	e := eventOf[T](n)
	partner := e.partner
	if e.partner = nil; e.kind == enqueue {
		e.text, e.forgotten = "", false
		w.stock.enqueues.Put(e)
		return
	}
	e.refusal = none
	if w.stock.dequeues.Put(e); partner != nil {
		w.h.Order.Disown(&partner.node) // a report of the dequeue needed its value until now
	}
}

// isLarge reports whether a T is worth an allocation of its own, which can go before its event does.
func isLarge[T any]() bool { return unsafe.Sizeof(*new(T)) > 128 }

func (s *stock[T]) enqueue(v *T) (e *Event[T]) {
	if s != nil {
		e, _ = s.enqueues.Get().(*Event[T])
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
		if d, ok := s.dequeues.Get().(*Event[T]); ok {
			return d
		}
	}
	return &Event[T]{kind: dequeue}
}

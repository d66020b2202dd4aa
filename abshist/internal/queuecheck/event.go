package queuecheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// An Event is an enqueue or a dequeue.
type Event[T any] struct {
	node    order.Node
	partner *Event[T] // the dequeue that took this enqueue's value, or the reverse
	extra   *extra[T]

	// An untaken enqueue's place; see untaken.go.
	ahead, behind *Event[T]
	index         int32
	inLane        bool

	isEnqueue bool
	text      string // stands in for value once that is forgotten
	value     T
}

// extra holds what few events need.
type extra[T any] struct {
	// A dequeue's mark lies after the dequeue before, and ahead of the taking of the enqueue after.
	before, after *Event[T]
	// The empty results that an enqueue overlapped without being ordered after them, each held.
	owed []*Event[T]
}

// Describe implements [order.Payload].
func (e *Event[T]) Describe() (op, arg, result string) {
	switch {
	case e.isEnqueue:
		return model.Enqueue, e.valueText(), ""
	case e.partner != nil:
		return model.Dequeue, "", e.partner.valueText()
	default:
		return model.Dequeue, "", model.Empty
	}
}

func (e *Event[T]) valueText() string {
	if e.text != "" {
		return e.text
	}
	return shallow.Brief(&e.value)
}

func nodeOf[T any](e *Event[T]) *order.Node { return &e.node }

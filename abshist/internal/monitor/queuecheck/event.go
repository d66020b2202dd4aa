package queuecheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// An Event is one operation on a queue.
type Event[T any] struct {
	node    order.Node
	partner *Event[T] // the dequeue that took this enqueue's value, or the reverse
	value   *T        // of an enqueue
	text    string    // stands in for value once that is forgotten
	mark    *mark[T]  // of a pending dequeue or refusal, if it has one
	count   int       // of an enqueue: the values inside as it started, with its own unless it is a refusal
	pins    int32     // how many pending dequeues have their mark next to this successful one
	kind    kind
	refusal refusal

	forgotten bool
}

type kind uint8

const (
	enqueue kind = iota
	dequeue
	closing
	drained
)

func (k kind) op() string {
	return [...]string{model.Enqueue, model.Dequeue, model.Close, model.Drained}[k]
}

// A refusal is the error that a completed event has for its result. A drained counts as closed.
type refusal uint8

const (
	none refusal = iota
	closed
	full
)

// Describe implements [order.Payload].
func (e *Event[T]) Describe() (op, arg, result string) {
	if e.kind == enqueue {
		arg = e.valueText()
	}
	return e.kind.op(), arg, e.outcome().text()
}

func (e *Event[T]) valueText() string {
	if e.forgotten {
		return e.text
	}
	return shallow.Brief(e.value)
}

// forget lets go of the value of the enqueue e, and keeps its text.
func (e *Event[T]) forget() {
	if e.kind != enqueue || e.forgotten {
		return
	}
	if e.text, e.forgotten = e.valueText(), true; isLarge[T]() {
		e.value = nil
	} else {
		*e.value = *new(T)
	}
}

// An outcome is the result of an event: the value of an enqueue, a word, or neither.
type outcome[T any] struct {
	source *Event[T]
	word   string
}

func (e *Event[T]) outcome() outcome[T] {
	switch {
	case e.kind == drained:
		return outcome[T]{word: "true"}
	case e.refusal == closed:
		return outcome[T]{word: model.Closed}
	case e.refusal == full:
		return outcome[T]{word: model.Full}
	case e.kind != dequeue:
		return outcome[T]{}
	case e.partner == nil:
		return outcome[T]{word: model.Empty}
	default:
		return outcome[T]{source: e.partner}
	}
}

func (o outcome[T]) text() string {
	if o.source != nil {
		return o.source.valueText()
	}
	return o.word
}

func nodeOf[T any](e *Event[T]) *order.Node { return &e.node }

func eventOf[T any](n *order.Node) *Event[T] { return n.Payload.(*Event[T]) }

package abshist

import (
	"fmt"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// QueueSpec specifies a FIFO queue with the operations [Enqueue] and [Dequeue].
func QueueSpec[V comparable]() Spec[[]V, V, Maybe[V]] {
	return listSpec[V]{name: "queue", add: Enqueue, take: Dequeue}
}

// StackSpec specifies a LIFO stack with the operations [Push] and [Pop].
func StackSpec[V comparable]() Spec[[]V, V, Maybe[V]] {
	return listSpec[V]{name: "stack", add: Push, take: Pop, newestFirst: true}
}

// BoundedQueueSpec specifies a FIFO queue that holds at most capacity values, as a buffered channel
// does. An [Enqueue] is refused exactly if the queue is full, and hands its value back: its result is
// then Some(v). It panics unless capacity is positive.
func BoundedQueueSpec[V comparable](capacity int) Spec[[]V, V, Maybe[V]] {
	return newBoundedSpec[V](model.Terms{Capacity: capacity})
}

// LooseQueueSpec is [BoundedQueueSpec] for a queue that reserves room before it fills it, and frees
// it late, as most lock-free ones do. A value may hold room from the start of its enqueue to the end
// of its dequeue, and a refusal is legal if capacity values may do so at some instant of the call.
//
// That rule is about ticks, and [CheckSome] applies it. To [CheckEvery] and [Watch], this is
// BoundedQueueSpec.
func LooseQueueSpec[V comparable](capacity int) Spec[[]V, V, Maybe[V]] {
	return newBoundedSpec[V](model.Terms{Capacity: capacity, Loose: true})
}

type listSpec[V comparable] struct {
	name        string
	add, take   Op
	newestFirst bool
}

func (s listSpec[V]) Name() string      { return s.name }
func (listSpec[V]) Init() []V           { return nil }
func (listSpec[V]) Equal(a, b []V) bool { return slices.EqualFunc(a, b, model.Equal) }

func (listSpec[V]) Hash(state []V) (h uint64) {
	for _, v := range state {
		h = h*31 + model.Hash(v)
	}
	return h
}

func (s listSpec[V]) Apply(state []V, op Op, arg V) ([]V, Maybe[V], error) {
	switch {
	case op == s.add:
		return append(slices.Clip(state), arg), Maybe[V]{}, nil
	case op != s.take:
		return state, Maybe[V]{}, unknownOp(s.name, op)
	case len(state) == 0:
		return state, Maybe[V]{}, nil
	case s.newestFirst:
		return state[:len(state)-1], Some(state[len(state)-1]), nil
	default:
		return state[1:], Some(state[0]), nil
	}
}

func (s listSpec[V]) Describe(op Op, arg V, result Maybe[V]) (argText, resultText string) {
	if op == s.add {
		return textOf(arg), ""
	}
	return "", result.text()
}

type boundedSpec[V comparable] struct {
	listSpec[V]
	declared model.Terms
}

func newBoundedSpec[V comparable](terms model.Terms) boundedSpec[V] {
	if terms.Capacity < 1 {
		panic(fmt.Sprintf("abshist: a bounded queue has the capacity %d; pass 1 or more, or use QueueSpec", terms.Capacity))
	}
	return boundedSpec[V]{listSpec[V]{name: "queue", add: Enqueue, take: Dequeue}, terms}
}

func (s boundedSpec[V]) terms() model.Terms { return s.declared }

func (s boundedSpec[V]) Apply(state []V, op Op, arg V) ([]V, Maybe[V], error) {
	if op == Enqueue && len(state) >= s.declared.Capacity {
		return state, Some(arg), nil
	}
	return s.listSpec.Apply(state, op, arg)
}

func (s boundedSpec[V]) Describe(op Op, arg V, result Maybe[V]) (argText, resultText string) {
	if op == Enqueue && result.OK {
		return textOf(arg), model.Full
	}
	return s.listSpec.Describe(op, arg, result)
}

package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/verdict"
)

// These specifications have the further operations that a Monitor records and Trace.Check judges.

// fullQueueSpec specifies a queue with Close, Drained and refusals. A capacity of 0 is no bound.
func fullQueueSpec[V comparable](terms model.Terms) Spec[verdict.QueueState[V], V, verdict.Reply[V]] {
	return fullQueue[V]{verdict.FullQueue[V]{Terms: terms}}
}

type fullQueue[V comparable] struct{ verdict.FullQueue[V] }

func (fullQueue[V]) Name() string         { return "queue" }
func (s fullQueue[V]) terms() model.Terms { return s.Terms }

func (s fullQueue[V]) Apply(state verdict.QueueState[V], op Op, arg V) (verdict.QueueState[V], verdict.Reply[V], error) {
	if op != Enqueue && op != Dequeue && op != Close && op != Drained {
		return state, verdict.Reply[V]{}, unknownOp(s.Name(), op)
	}
	return s.FullQueue.Apply(state, string(op), arg)
}

func (s fullQueue[V]) Judge(state verdict.QueueState[V], op Op, arg V, result verdict.Reply[V]) (verdict.QueueState[V], bool) {
	return s.FullQueue.Judge(state, string(op), arg, result)
}

func (fullQueue[V]) Describe(op Op, arg V, result verdict.Reply[V]) (argText, resultText string) {
	switch {
	case op == Enqueue:
		return textOf(arg), result.Refusal
	case op == Drained:
		return "", textOf(result.OK)
	case op == Close, result.Refusal != "":
		return "", result.Refusal
	default:
		return "", Maybe[V](result.Maybe).text()
	}
}

// orderedSetSpec specifies a set with Min, Max, Floor, Ceiling, PopMin and PopMax, which return
// Some(key) or the zero Maybe. Insert, Remove and Contains answer in OK alone.
func orderedSetSpec[K comparable](compare func(a, b K) int) Spec[*verdict.KeyTree[K], K, Maybe[K]] {
	return orderedSet[K]{verdict.OrderedSet[K]{Compare: compare}}
}

type orderedSet[K comparable] struct{ verdict.OrderedSet[K] }

func (orderedSet[K]) Name() string { return "set" }

func (s orderedSet[K]) Apply(state *verdict.KeyTree[K], op Op, k K) (*verdict.KeyTree[K], Maybe[K], error) {
	next, result, err := s.OrderedSet.Apply(state, string(op), k)
	if err != nil {
		err = unknownOp(s.Name(), op)
	}
	return next, Maybe[K](result), err
}

func (orderedSet[K]) Describe(op Op, k K, result Maybe[K]) (argText, resultText string) {
	switch op {
	case Insert, Remove, Contains:
		return textOf(k), textOf(result.OK)
	case Floor, Ceiling:
		return textOf(k), result.text()
	default:
		return "", result.text()
	}
}

package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// fullQueueSpec specifies a queue with Close, Drained and refusals, which a Monitor records and
// Trace.Check judges. A capacity of 0 is no bound.
func fullQueueSpec[V comparable](machine verdict.FullQueue[V]) Spec[verdict.QueueState[V], V, verdict.Reply[V]] {
	return fullQueue[V]{machine}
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

func (s fullQueue[V]) reads(e *model.Event[V, verdict.Reply[V]]) bool { return s.Reads(e) }

func (s fullQueue[V]) alike(state verdict.QueueState[V], a, b *model.Event[V, verdict.Reply[V]]) bool {
	return s.Alike(state, a, b)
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

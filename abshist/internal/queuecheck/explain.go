package queuecheck

import (
	"fmt"
	"math"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/every"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
)

// illegal reports the events at fault, with an illegal linearization of them and their partners.
// Any order of those extends to the whole history, and other values cannot make it legal.
func (w *Checker[T]) illegal(rule, detail string, atFault ...*Event[T]) {
	if !w.h.Live() {
		return
	}
	var involved []*Event[T]
	var events []model.Event[*Event[T], model.Maybe[*Event[T]]]
	for _, culprit := range atFault {
		for _, e := range []*Event[T]{culprit, culprit.partner} {
			if e == nil || !e.node.Completed() || slices.Contains(involved, e) {
				continue
			}
			event := model.Event[*Event[T], model.Maybe[*Event[T]]]{Op: model.Enqueue, Arg: e}
			if !e.isEnqueue {
				event.Op, event.Result = model.Dequeue, model.Maybe[*Event[T]]{Value: e.partner, OK: e.partner != nil}
			}
			involved, events = append(involved, e), append(events, event)
		}
	}
	search := every.Walk[[]*Event[T], *Event[T], model.Maybe[*Event[T]]]{
		Spec: fifo[*Event[T]]{}, Events: events, Budget: math.MaxInt,
		Order: every.NewPoset(len(events), func(i, j int) bool { return w.h.Precedes(&involved[i].node, &involved[j].node) }),
	}
	f := &online.Finding{Rule: rule, Detail: detail, Events: online.NodesOf(atFault, nodeOf)}
	if bad, _ := search.Run(nil); bad != nil { // at most four events, so it ends
		for _, i := range bad.Path {
			f.Linearization = append(f.Linearization, &involved[i].node)
		}
		f.Expected, f.Actual = contrast(bad.Expected.Value, involved[bad.Path[len(bad.Path)-1]].partner)
	}
	w.h.Report(f)
}

// contrast returns the texts of two results, each an enqueue or nil for empty, so that they differ.
func contrast[T any](a, b *Event[T]) (string, string) {
	switch {
	case a == nil:
		return model.Empty, b.valueText()
	case b == nil:
		return a.valueText(), model.Empty
	case a.valueText() != b.valueText():
		return a.valueText(), b.valueText()
	default:
		return fmt.Sprintf("%s (of #%d)", a.valueText(), a.node.ID), fmt.Sprintf("%s (of #%d)", b.valueText(), b.node.ID)
	}
}

// fifo specifies a queue, for the few events of a report.
type fifo[V comparable] struct{}

func (fifo[V]) Init() []V           { return nil }
func (fifo[V]) Equal(a, b []V) bool { return slices.Equal(a, b) }
func (fifo[V]) Hash([]V) uint64     { return 0 }

func (fifo[V]) Apply(state []V, op string, arg V) ([]V, model.Maybe[V], error) {
	switch {
	case op == model.Enqueue:
		return append(slices.Clip(state), arg), model.Maybe[V]{}, nil
	case len(state) == 0:
		return state, model.Maybe[V]{}, nil
	default:
		return state[1:], model.Maybe[V]{Value: state[0], OK: true}, nil
	}
}

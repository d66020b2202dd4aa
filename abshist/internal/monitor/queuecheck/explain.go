package queuecheck

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

// illegal reports the events at fault, with an illegal linearization of them, their partners and the
// close. Any order of those extends to the whole history, and other values cannot make it legal.
func (w *Checker[T]) illegal(rule, detail string, atFault ...*Event[T]) {
	if !w.h.Live() {
		return
	}
	var involved []*Event[T]
	var events []model.Event[*Event[T], outcome[T]]
	for _, culprit := range atFault {
		for _, e := range []*Event[T]{culprit, culprit.partner, w.close} {
			if e != nil && e.node.Completed() && !slices.Contains(involved, e) {
				involved = append(involved, e)
				events = append(events, model.Event[*Event[T], outcome[T]]{Arg: e, Result: e.outcome()})
			}
		}
	}
	search := every.Walk[state[T], *Event[T], outcome[T]]{
		Spec: fifo[T]{}, Events: events, Budget: math.MaxInt,
		Order: every.NewPoset(len(events), func(i, j int) bool { return w.h.Precedes(&involved[i].node, &involved[j].node) }),
	}
	f := &online.Finding{Rule: rule, Detail: detail, Events: online.NodesOf(atFault, nodeOf)}
	if bad, _ := search.Run(state[T]{}); bad != nil { // at most five events, so it ends
		for _, i := range bad.Path {
			f.Linearization = append(f.Linearization, &involved[i].node)
		}
		f.Expected, f.Actual = contrast(bad.Expected, events[bad.Path[len(bad.Path)-1]].Result)
	}
	w.h.Report(f)
}

// contrast returns the texts of two different outcomes, so that they differ.
func contrast[T any](a, b outcome[T]) (string, string) {
	const accepted = "accepted"
	if a.source == nil || b.source == nil || a.text() != b.text() {
		return cmp.Or(a.text(), accepted), cmp.Or(b.text(), accepted)
	}
	return fmt.Sprintf("%s (of #%d)", a.text(), a.source.node.ID), fmt.Sprintf("%s (of #%d)", b.text(), b.source.node.ID)
}

// fifo specifies a queue, for the few events of a report. An operation's argument is its own event,
// which tells where two results are legal: "full" in an open queue, and "closed" in a drained one.
type fifo[T any] struct{}

type state[T any] struct {
	queued []*Event[T]
	closed bool
}

func (fifo[T]) Init() state[T]       { return state[T]{} }
func (fifo[T]) Hash(state[T]) uint64 { return 0 }

func (fifo[T]) Equal(a, b state[T]) bool {
	return a.closed == b.closed && slices.Equal(a.queued, b.queued)
}

func (fifo[T]) Apply(s state[T], _ string, e *Event[T]) (_ state[T], due outcome[T], _ error) {
	switch {
	case e.kind == closing:
		s.closed = true
	case e.kind == drained:
		due.word = fmt.Sprint(s.closed && len(s.queued) == 0)
	case e.kind == enqueue && s.closed:
		due.word = model.Closed
	case e.refusal == full:
		due.word = model.Full
	case e.kind == enqueue:
		s.queued = append(slices.Clip(s.queued), e)
	case len(s.queued) > 0:
		due.source, s.queued = s.queued[0], s.queued[1:]
	case e.refusal == closed && s.closed:
		due.word = model.Closed
	default:
		due.word = model.Empty
	}
	return s, due, nil
}

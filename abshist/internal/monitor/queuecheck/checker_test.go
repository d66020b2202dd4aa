package queuecheck

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

func TestADequeueNeedsTheEdgesThatTakeAdds(t *testing.T) {
	run := func(take func(w *Checker[int], d, e *Event[int])) (found *online.Finding) {
		h := &online.History{Keep: 4, Budget: 100, Open: true, OnFinding: func(f *online.Finding) { found = f }}
		w := New[int](h)
		one, two := w.StartEnqueue(0, new(1)), w.StartEnqueue(0, new(2))
		w.CompleteEnqueue(one)
		w.CompleteEnqueue(two)
		w.Check()
		take(w, w.StartDequeue(0), two)
		w.Check()
		return found
	}
	require.Nil(t, run((*Checker[int]).Take))
	f := run((*Checker[int]).CompleteDequeue)
	require.Equal(t, []string{online.Ordered, "1", "2"}, []string{f.Rule, f.Expected, f.Actual})
}

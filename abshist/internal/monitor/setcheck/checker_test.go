package setcheck

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

func TestAReadMustBeOrderedAgainstAnUpdate(t *testing.T) {
	run := func(commit func(w *Checker[int], read *Event[int])) (found *online.Finding) {
		h := &online.History{Keep: 4, Budget: 100, Open: true, OnFinding: func(f *online.Finding) { found = f }}
		w := New(h, cmp.Compare[int])
		read := w.Start(0, model.Contains, 7)
		w.CommitUpdate(w.Start(0, model.Insert, 7), true)
		w.Check()
		commit(w, read)
		w.Check()
		return found
	}
	require.Nil(t, run((*Checker[int]).CommitAbsent))
	f := run(func(w *Checker[int], read *Event[int]) { w.Complete(read, false) })
	require.Equal(t, []string{online.Legal, "true", "false"}, []string{f.Rule, f.Expected, f.Actual})
}

package abshist_test

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// recSameInAFile requires the same verdict, and the same report, from a history and from its file.
func recSameInAFile[S any, R comparable](t *testing.T, spec abshist.Spec[S, int, R], calls recWorkload) {
	for seed := range 100 {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		h := recSimulate(rng, spec, calls, 8, 3, 0.05)
		recDisturb(rng, h)
		trace := &abshist.Trace{Spec: spec.Name()}
		for _, e := range h.Events {
			arg, result := spec.Describe(e.Op, e.Arg, e.Result)
			trace.Events = append(trace.Events, abshist.TextEvent{ID: e.ID, Client: int(e.ID), Op: e.Op, Arg: arg, Result: result, Start: e.Start, End: e.End})
		}
		_, want := abshist.CheckSome(t.Context(), spec, h, 0)
		_, got := recRead(t, recWrite(t, trace)).Check(t.Context(), 0)
		require.Equal(t, recVerdict(want), recVerdict(got), "seed %d", seed)
		if want != nil {
			require.Equal(t, want.Error(), strings.Replace(got.Error(), "the initial value", "0", 1), "seed %d", seed)
		}
	}
}

func TestTraceCheckAgreesWithTheTypedCheck(t *testing.T) {
	recSameInAFile(t, abshist.QueueSpec[int](), recQueueCalls(5))
	recSameInAFile(t, abshist.StackSpec[int](), recListCalls(abshist.Push, abshist.Pop, 5))
	recSameInAFile(t, abshist.SetSpec[int](), recSetCalls(2))
	recSameInAFile(t, abshist.RegisterSpec[int](), recListCalls(abshist.Write, abshist.Read, 3))
}

func TestTraceCheckNeverGuesses(t *testing.T) {
	const legal = `{"format":"abshist","version":1,"spec":"queue","kind":"abstract"}
{"id":1,"op":"enqueue","arg":"a","start":1,"end":3}
{"id":2,"op":"enqueue","arg":"b","start":2,"end":4}
{"id":3,"op":"dequeue","result":"a","start":5,"end":7}
{"type":"edge","from":1,"to":2}
`
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(legal) }
	set := edit(`"queue"`, `"set"`, `"enqueue"`, `"insert","result":true`, `"dequeue","result"`, `"contains","result":true,"arg"`)
	for _, c := range []struct{ text, verdict, says string }{
		{legal, "linearizable", ""},
		{edit(`{"type":"edge","from":1,"to":2}`, ""), "violation", "expected b, got a"},
		{legal + `{"type":"edge","from":2,"to":1}`, "violation", "cycle"},
		{legal + `{"type":"violation","rule":"mine","detail":"as stored"}`, "violation", "mine: as stored"},
		{legal + `{"type":"violation","rule":"undecided","cause":"too wide"}`, "unknown", "too wide"},
		{edit(`"kind"`, `"retired":5,"kind"`), "unknown", "5 retired events"},
		{edit(`"b"`, `"a"`), "linearizable", ""},
		{edit(`"b"`, `"a"`, `"result":"a"`, `"result":"c"`), "violation", "expected a, got c"},
		{edit(`"a"`, `"a..."`), "unknown", "cut short"},
		{edit(`"queue"`, `"bag"`), "unknown", `"bag" is not`},
		{edit(`"queue"`, `"map"`), "unknown", `"map" is not`},
		{set, "linearizable", ""},
		{strings.Replace(set, `"b"`, `"a"`, 1), "violation", "expected false, got true"},
		{strings.Replace(set, `"a"`, `"A"`, 1), "unknown", "which keys"},
		{`{"format":"abshist","version":1,"spec":"register"}
{"id":1,"op":"write","arg":0,"start":1,"end":2}
{"id":2,"op":"read","result":"nil","start":3,"end":4}`, "violation", "expected 0, got nil"},
	} {
		trace := recRead(t, c.text)
		_, err := trace.Check(t.Context(), 0)
		require.Equal(t, c.verdict, recVerdict(err), c.text)
		if err != nil {
			require.ErrorContains(t, err, c.says)
		}
		require.Equal(t, recRead(t, c.text), trace, "Check changed the trace")
	}

	_, err := recRead(t, legal).Check(t.Context(), 1)
	require.ErrorIs(t, err, abshist.ErrUnknown)
	require.ErrorIs(t, err, abshist.ErrBudget)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = recRead(t, legal).Check(ctx, 0)
	require.Equal(t, "unknown", recVerdict(err))
}

// recBreakStack has a monitor see a pop of the wrong value, while another goroutine reads its report.
func recBreakStack(t *testing.T) *abshist.Violation {
	m := abshist.NewMonitor()
	var reader sync.WaitGroup
	reader.Go(func() {
		for range 1000 {
			if err := m.Err(); err != nil {
				_ = err.Error()
			}
		}
	})
	w := abshist.Watch(m, abshist.StackSpec[int]())
	w.Lock()
	w.Complete(w.Start(abshist.Caller(0), abshist.Push, 1), recMaybe{})
	w.Complete(w.Start(abshist.Caller(0), abshist.Pop, 0), abshist.Some(2))
	w.Unlock()
	reader.Wait()
	var v *abshist.Violation
	require.ErrorAs(t, m.Err(), &v)
	return v
}

func TestViolationIsSavedInTheNamedFolder(t *testing.T) {
	t.Setenv("ABSHIST_DIR", "")
	plain := recBreakStack(t)
	require.Empty(t, plain.File)

	dir := filepath.Join(t.TempDir(), "new folder")
	t.Setenv("ABSHIST_DIR", dir)
	v := recBreakStack(t)
	require.Equal(t, dir, filepath.Dir(v.File))
	require.ErrorContains(t, v, "abshist view -o '")
	require.NotEqual(t, v.File, recBreakStack(t).File)
	saved, err := abshist.ReadFile(v.File)
	require.NoError(t, err)
	require.Equal(t, v.Trace.Events, saved.Events)
	_, err = saved.Check(t.Context(), 0)
	require.EqualError(t, err, plain.Error())

	notAFolder := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(notAFolder, nil, 0o600))
	t.Setenv("ABSHIST_DIR", notAFolder)
	v = recBreakStack(t)
	require.Empty(t, v.File)
	require.ErrorContains(t, v, plain.Error()+"\n  the history could not be saved")
}

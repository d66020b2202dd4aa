package abshist_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func TestHooksSeeEveryCommitmentAndMayUseTheMonitor(t *testing.T) {
	var s queueScript[int]
	var kinds []abshist.CommitKind
	var violations []*abshist.Violation
	s = newQueueScript[int](
		abshist.OnCommit(func(c abshist.Commitment) {
			kinds = append(kinds, c.Kind)
			assert.Equal(t, uint64(len(kinds)), c.Tick)
			assert.Positive(t, s.m.Stats().Events)
		}),
		abshist.OnViolation(func(v *abshist.Violation) {
			violations = append(violations, v)
			assert.Same(t, v, s.m.Err())
		}))
	refused := s.startEnqueue(0)
	e := s.enqueue(1)
	s.dequeue(e)
	s.block(func() { s.Withdraw(refused) })
	assert.Equal(t, []abshist.CommitKind{"start", "start", "complete", "start", "complete", "edge", "withdraw"}, kinds)
	assert.Equal(t, abshist.Stats{Events: 3, Completed: 2, Withdrawn: 1, Edges: 1, Retained: 2}, s.m.Stats())
	assert.Equal(t, "enqueue(1) dequeue():1", spell(s.m.Snapshot().Events))

	s.dequeue(e)
	s.dequeue(e)
	assert.Len(t, violations, 1, "checking stops at the first")
	assert.Same(t, violations[0], s.m.Snapshot().Violation)
}

func TestNilMonitorPanicsWithTheReportAndHoldsNoLock(t *testing.T) {
	s := queueScript[int]{QueueWatcher: abshist.WatchQueue[int](nil)}
	s.enqueue(1)
	second := s.enqueue(2)
	func() {
		defer func() { assert.ErrorContains(t, recover().(error), "closes a cycle") }()
		s.dequeue(second)
	}()
	s.enqueue(3)
}

func TestMonitorMisusePanics(t *testing.T) {
	s := newQueueScript[int]()
	assert.PanicsWithValue(t, "abshist: this Monitor already watches a structure (queue); give each structure its own abshist.NewMonitor()",
		func() { abshist.Watch(s.m, abshist.StackSpec[int]()) })
	assert.PanicsWithValue(t, "abshist: this Monitor was not made by NewMonitor; call abshist.NewMonitor",
		func() { abshist.WatchQueue[int](new(abshist.Monitor)) })
	assert.PanicsWithValue(t, "abshist: no atomic block is open; put commitment points between the watcher's Lock and Unlock",
		func() { s.StartDequeue(0) })
	assert.PanicsWithValue(t, "abshist: WithRecent(0): pass 1 or more", func() { abshist.WithRecent(0) })
}

// Random register histories, some with edges missing, get the verdict of the whole-history check.
func TestWatcherAgreesWithBruteForce(t *testing.T) {
	runs := scaled(400)
	legal, folded := 0, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := abshist.NewMonitor(abshist.WithRecent(32))
		w := abshist.Watch(m, abshist.RegisterSpec[int]())
		var h abshist.History[int, int]
		calls := map[abshist.EventID]*abshist.Call[int, int]{}
		var pending []abshist.EventID
		var last abshist.EventID
		for state := 0; len(h.Events) < 50 && m.Err() == nil; {
			w.Lock()
			if i := rng.IntN(4); i >= len(pending) {
				op, arg := []abshist.Op{abshist.Read, abshist.Write}[rng.IntN(2)], rng.IntN(3)
				id := h.Start(0, op, arg)
				calls[id], pending = w.Start(0, op, arg), append(pending, id)
			} else {
				id, result := pending[i], 0
				pending = slices.Delete(pending, i, i+1)
				if e := h.Events[id-1]; e.Op == abshist.Read {
					result = state
				} else {
					state = e.Arg
				}
				h.Complete(id, result)
				w.Complete(calls[id], result)
				if last != 0 && rng.IntN(15) > 0 {
					h.Order(last, id)
					w.Order(calls[last], calls[id])
				}
				last = id
			}
			w.Unlock()
			require.Equal(t, abshist.CheckEvery(abshist.RegisterSpec[int](), &h, 0) == nil, m.Err() == nil, "seed %d: %v", seed, m.Err())
		}
		if m.Err() == nil {
			legal++
		}
		if m.Snapshot().Retired > 0 {
			folded++
		}
	}
	assert.InDelta(t, runs/2, legal, float64(runs/3))
	assert.Greater(t, folded, runs/6)
}

func TestWatcherStaysSmallBehindAParkedCall(t *testing.T) {
	m := abshist.NewMonitor(abshist.WithRecent(4))
	w := abshist.Watch(m, abshist.RegisterSpec[int]())
	w.Lock()
	parked := w.Start(0, abshist.Read, 0)
	w.Unlock()
	for v := range 1000 {
		w.Lock()
		w.Complete(w.Start(0, abshist.Write, v), 0)
		w.Unlock()
	}
	assert.Less(t, m.Stats().Retained, 10)
	w.Lock()
	w.Withdraw(parked)
	read := w.Start(0, abshist.Read, 0)
	w.Complete(read, 999)
	w.Unlock()
	w.Return(read, 999)
	require.NoError(t, m.Err())
	w.Return(read, 5)
	assert.ErrorContains(t, m.Err(), "expected 999, got 5")
}

func TestWatcherSaysWhenItCannotDecide(t *testing.T) {
	m := abshist.NewMonitor(abshist.WithBudget(20))
	w := abshist.Watch(m, abshist.StackSpec[int]())
	w.Lock()
	var calls []*abshist.Call[int, abshist.Maybe[int]]
	for v := range 5 {
		calls = append(calls, w.Start(0, abshist.Push, v))
	}
	for _, c := range calls {
		w.Complete(c, noValue)
	}
	w.Unlock()
	assert.ErrorIs(t, m.Err(), abshist.ErrBudget)
	assert.Equal(t, abshist.RuleUndecided, violationOf(t, m.Err()).Rule)
}

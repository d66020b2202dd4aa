package abshist_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

func TestCheckSomeNamesTheShapeOfAQueueViolation(t *testing.T) {
	noise := []recQueueEvent{recEnq(50, 100, 101), recDeq(50, 102, 103)}
	for want, events := range map[string][]recQueueEvent{
		"never enqueued":            {recDeq(1, 1, 2)},
		"before its enqueue starts": {recDeq(1, 1, 2), recEnq(1, 3, 4)},
		"more often":                {recEnq(1, 1, 2), recDeq(1, 3, 6), recDeq(1, 4, 5)},
		"enqueued before it":        {recEnq(1, 1, 2), recEnq(2, 3, 4), recDeq(2, 5, 6), recDeq(1, 7, 8)},
		"for the whole call":        {recEnq(1, 1, 2), recDeq(0, 3, 4), recDeq(1, 5, 6)},
		"at each instant": {
			recEnq(1, 1, 2), recDeq(0, 3, 13), recEnq(2, 4, 5), recDeq(1, 6, 7), recEnq(3, 8, 9), recDeq(2, 10, 11), recDeq(3, 14, 15),
		},
		// One uncompleted dequeue cannot take both values.
		"the queue empty": {recEnq(1, 1, 2), recEnq(2, 3, 4), recDeq(0, 5, 0), recDeq(0, 6, 7)},
	} {
		v := recCheck(t, abshist.QueueSpec[int](), recNumbered(append(events, noise...)...), want)
		require.NotNil(t, v, want)
		require.Equal(t, abshist.RuleLinearizable, v.Rule)
		require.Contains(t, v.Detail, want)
		require.Len(t, v.Events, len(events), want)
		require.Len(t, v.Trace.Events, len(events)+len(noise))
		require.Same(t, v, v.Trace.Violation)
	}
}

// recAccept requires a witness for a simulated history.
func recAccept[S, A any, R comparable](t *testing.T, spec abshist.Spec[S, A, R], calls func(*rand.Rand) (abshist.Op, A), n, clients int, crash float64, budget int) *abshist.History[A, R] {
	t.Helper()
	h := recSimulate(rand.New(rand.NewPCG(1, 2)), spec, calls, n, clients, crash)
	witness, err := abshist.CheckSome(t.Context(), spec, h, budget)
	require.NoError(t, err)
	require.NoError(t, recReplay(spec, h, witness))
	return h
}

// A budget of one state shows that no search runs.
func TestCheckSomeDecidesLongHistoriesWithoutSearching(t *testing.T) {
	recAccept(t, abshist.QueueSpec[int](), recQueueCalls(0), 20_000, 64, 0.01, 1)
	recAccept(t, abshist.BoundedQueueSpec[int](1000), recQueueCalls(0), 20_000, 64, 0.01, 1)
	recAccept(t, abshist.SetSpec[int](), recSetCalls(2), 20_000, 64, 0.01, 1)
	recAccept(t, abshist.StackSpec[int](), recListCalls(abshist.Push, abshist.Pop, 0), 20_000, 64, 0.01, 1)

	register := recAccept(t, abshist.RegisterSpec[int](), recListCalls(abshist.Write, abshist.Read, 0), 20_000, 64, 0.01, 1)
	recStaleRead(register, func(int) int { return 0 })
	_, err := abshist.CheckSome(t.Context(), abshist.RegisterSpec[int](), register, 1)
	var v *abshist.Violation
	require.ErrorAs(t, err, &v)
	require.LessOrEqual(t, len(v.Events), 6)
}

func TestCheckSomeSearchesLongHistoriesWithinItsBudget(t *testing.T) {
	const enq, deq = abshist.Enqueue, abshist.Dequeue
	recAccept(t, abshist.BoundedQueueSpec[int](16), recCalls(0, recValue, enq, enq, deq)(), 3000, 6, 0, 0)
	recAccept(t, abshist.FullQueueSpec(model.Terms{}), recCalls(0, recValue, enq, enq, deq, abshist.Drained)(), 3000, 16, 0.005, 0)
	recAccept(t, abshist.OrderedSetSpec(cmp.Compare), recCalls(100, recValue, recOrderedOps...)(), 3000, 8, 0, 0)
	recAccept(t, abshist.OrderedMapSpec(cmp.Compare), recCalls(0, recOrderedMapArg(100), recOrderedMapOps...)(), 3000, 8, 0, 0)
	recAccept(t, abshist.MapSpec[int, int](), recCalls(0, recMapArg(10), recMapOps...)(), 3000, 50, 0.005, 0)
	recAccept(t, abshist.CASRegisterSpec(0), recCalls(5, recRegisterArg, abshist.Write, abshist.Read, abshist.CompareAndSwap)(), 3000, 8, 0.005, 0)
}

func TestTheSearchLeavesNeedlessUncompletedCallsAlone(t *testing.T) {
	var h abshist.History[int, int]
	for i := range 40 {
		h.Start(1+i, abshist.Write, 100+i)
	}
	h.Complete(h.Start(0, abshist.Write, 1), 0)
	h.Complete(h.Start(0, abshist.Write, 2), 0)
	h.Complete(h.Start(0, abshist.Read, 0), 1)
	_, err := abshist.CheckSome(t.Context(), recOwn(abshist.RegisterSpec[int]()), &h, 2000)
	require.ErrorAs(t, err, new(*abshist.Violation))
}

// Depth first, the search would try the 11! orders that start with the wrong append.
func TestAStalledSearchTakesAnEarlyPickBack(t *testing.T) {
	var h abshist.History[recEntry, string]
	load := h.Start(0, abshist.Load, recEntry{})
	for i := range 12 {
		h.Start(1+i, "append", recEntry{Value: i})
	}
	for i := range 12 {
		h.Complete(load+abshist.EventID(1+i), "")
	}
	h.Complete(load, " 1 0")
	witness, err := abshist.CheckSome(t.Context(), recText, &h, 5000)
	require.NoError(t, err)
	require.NoError(t, recReplay(recText, &h, witness))
}

func TestCheckEveryRejectsAResultWithoutAnEnd(t *testing.T) {
	require.ErrorContains(t, abshist.CheckEvery(abshist.QueueSpec[int](), recNumbered(recDeq(1, 0, 0)), 0), "End is 0")
}

func TestCheckSomeCitesFewEventsOfALongHistory(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	t.Run("set", func(t *testing.T) {
		h := recSimulate(rng, abshist.SetSpec[int](), recSetCalls(1), 5000, 4, 0)
		h.Complete(h.Start(0, abshist.Contains, 0), true)
		h.Complete(h.Start(0, abshist.Contains, 0), false)
		require.LessOrEqual(t, len(recCheck(t, abshist.SetSpec[int](), h, "").Events), 4)
	})
	t.Run("set whose uncompleted calls took effect long ago", func(t *testing.T) {
		h := &abshist.History[int, bool]{}
		call := func(op abshist.Op, key int, result bool) { h.Complete(h.Start(0, op, key), result) }
		insert, remove := h.Start(1, abshist.Insert, 0), h.Start(2, abshist.Remove, 0)
		call(abshist.Contains, 0, true)
		call(abshist.Contains, 0, false)
		for i := range 500 {
			call(abshist.Insert, i%2, true)
			call(abshist.Remove, i%2, true)
		}
		call(abshist.Contains, 0, true)
		v := recCheck(t, abshist.SetSpec[int](), h, "")
		require.Equal(t, []abshist.EventID{insert, remove, 1005}, recIDs(v.Events))
	})
	t.Run("stack", func(t *testing.T) {
		h := recSimulate(rng, abshist.StackSpec[int](), recListCalls(abshist.Push, abshist.Pop, 0), 2000, 1, 0)
		h.Complete(h.Start(0, abshist.Push, -1), recMaybe{})
		h.Complete(h.Start(0, abshist.Push, -2), recMaybe{})
		h.Complete(h.Start(0, abshist.Pop, 0), abshist.Some(-1))
		require.Equal(t, []abshist.EventID{2001, 2002, 2003}, recIDs(recCheck(t, abshist.StackSpec[int](), h, "").Events))
	})
	t.Run("own specification", func(t *testing.T) {
		spec := recOwn(abshist.RegisterSpec[int]())
		h := recSimulate(rng, spec, recListCalls(abshist.Write, abshist.Read, 3), 2000, 4, 0)
		write := h.Start(0, abshist.Write, 7)
		h.Complete(h.Start(1, abshist.Read, 0), 8)
		h.Complete(write, 0)
		v := recCheck(t, spec, h, "")
		require.Equal(t, []abshist.EventID{2001, 2002}, recIDs(v.Events))
		require.Equal(t, "8", v.Actual)
	})
}

func TestCheckSomeFindsNaNAgain(t *testing.T) {
	var queue abshist.History[float64, abshist.Maybe[float64]]
	queue.Complete(queue.Start(0, abshist.Enqueue, math.NaN()), abshist.Maybe[float64]{})
	queue.Complete(queue.Start(0, abshist.Dequeue, 0), abshist.Some(math.NaN()))
	_, err := abshist.CheckSome(t.Context(), abshist.QueueSpec[float64](), &queue, 0)
	require.NoError(t, err)

	var set abshist.History[float64, bool]
	set.Complete(set.Start(0, abshist.Insert, math.NaN()), true)
	set.Complete(set.Start(0, abshist.Insert, math.NaN()), true)
	_, err = abshist.CheckSome(t.Context(), abshist.SetSpec[float64](), &set, 0)
	require.ErrorContains(t, err, "finds its key absent")
}

// recHardStack returns pushes that all overlap, and then a pop that no order explains.
func recHardStack(pushes int) *recQueueHistory {
	h := &recQueueHistory{}
	for i := range pushes {
		h.Start(i, abshist.Push, i)
	}
	for i := range pushes {
		h.Complete(abshist.EventID(i+1), recMaybe{})
	}
	h.Complete(h.Start(0, abshist.Pop, 0), recMaybe{})
	return h
}

// recCancelSpec cancels a context once the search is under way.
type recCancelSpec struct {
	abshist.Spec[[]int, int, recMaybe]
	cancel func()
}

func (s recCancelSpec) Hash(state []int) uint64 {
	s.cancel()
	return s.Spec.Hash(state)
}

func TestCheckSomeSaysUnknown(t *testing.T) {
	_, err := abshist.CheckSome(t.Context(), recOwn(abshist.StackSpec[int]()), recHardStack(20), 1000)
	require.ErrorIs(t, err, abshist.ErrUnknown)
	require.ErrorIs(t, err, abshist.ErrBudget)

	ctx, cancel := context.WithCancel(t.Context())
	_, err = abshist.CheckSome(ctx, recCancelSpec{abshist.StackSpec[int](), cancel}, recHardStack(20), math.MaxInt)
	require.ErrorIs(t, err, abshist.ErrUnknown)
	require.ErrorIs(t, err, context.Canceled)

	_, err = abshist.CheckSome(ctx, abshist.QueueSpec[int](), recNumbered(recEnq(1, 1, 2)), 0)
	require.ErrorIs(t, err, context.Canceled)
}

func TestCheckSomeRejectsWhatIsNoRecordedHistory(t *testing.T) {
	for want, h := range map[string]*recQueueHistory{
		"has no edges":        {Events: recNumbered(recEnq(1, 1, 2), recEnq(2, 1, 2)).Events, Edges: []abshist.Edge{{From: 1, To: 2}}},
		"have the identifier": {Events: []recQueueEvent{recEnq(1, 1, 2), recEnq(2, 3, 4)}},
		"before it starts":    recNumbered(recEnq(1, 5, 2)),
		"End is 0":            recNumbered(recDeq(1, 0, 0)),
		"less than 2^64-1":    recNumbered(recEnq(1, math.MaxUint64, 0)),
		`no operation "pop"`:  recNumbered(recDeq(1, 1, 2), recQueueEvent{Op: abshist.Pop, Start: 3}),
	} {
		_, err := abshist.CheckSome(t.Context(), abshist.QueueSpec[int](), h, 0)
		require.ErrorContains(t, err, want)
		require.NotErrorIs(t, err, abshist.ErrUnknown)
		require.NotErrorAs(t, err, new(*abshist.Violation))
	}
}

package abshist_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

type intQueueHistory = abshist.History[int, abshist.Maybe[int]]

var noValue abshist.Maybe[int]

func violationOf(t testing.TB, err error) *abshist.Violation {
	t.Helper()
	var v *abshist.Violation
	require.ErrorAs(t, err, &v)
	return v
}

// spell writes events as "enqueue(1) dequeue():1".
func spell(events []abshist.TextEvent) string {
	var words []string
	for _, e := range events {
		words = append(words, strings.TrimSuffix(fmt.Sprintf("%s(%s):%s", e.Op, e.Arg, e.Result), ":"))
	}
	return strings.Join(words, " ")
}

// introduction is the paper's first figure: Enq(2) overlaps Enq(1) and Enq(3), and a dequeue that
// returns x follows them all.
func introduction(x int) (h *intQueueHistory, enq map[int]abshist.EventID) {
	h, enq = new(intQueueHistory), map[int]abshist.EventID{}
	enq[1], enq[2] = h.Start(1, abshist.Enqueue, 1), h.Start(2, abshist.Enqueue, 2)
	h.Complete(enq[1], noValue)
	enq[3] = h.Start(1, abshist.Enqueue, 3)
	h.Complete(enq[3], noValue)
	h.Complete(enq[2], noValue)
	h.Complete(h.Start(3, abshist.Dequeue, 0), abshist.Some(x))
	return h, enq
}

func TestIntroductionHasThreeLinearizations(t *testing.T) {
	h, _ := introduction(1)
	all, err := h.Linearizations()
	require.NoError(t, err)
	var got [][3]int
	for lin := range all {
		require.Equal(t, abshist.Dequeue, lin[3].Op)
		got = append(got, [3]int{lin[0].Arg, lin[1].Arg, lin[2].Arg})
	}
	assert.ElementsMatch(t, [][3]int{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}}, got)
}

func TestIntroductionMayDequeueOneOrTwoButNotThree(t *testing.T) {
	commit := func(x int) error {
		h, enq := introduction(x)
		assert.Error(t, abshist.CheckEvery(abshist.QueueSpec[int](), h, 0), "some linearization is illegal until the order is committed")
		for v, other := range enq {
			if v != x {
				h.Order(enq[x], other)
			}
		}
		return abshist.CheckEvery(abshist.QueueSpec[int](), h, 0)
	}
	assert.NoError(t, commit(1))
	assert.NoError(t, commit(2))
	v := violationOf(t, commit(3))
	assert.Equal(t, abshist.RuleAcyclic, v.Rule)
	assert.Equal(t, "enqueue(1) enqueue(3)", spell(v.Cycle))
}

func TestIllFormedHistories(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(h *intQueueHistory)
		want  string
	}{
		"edge from an uncompleted event": {func(h *intQueueHistory) { h.Order(h.Start(0, abshist.Dequeue, 0), 1) }, "uncompleted"},
		"edge to nowhere":                {func(h *intQueueHistory) { h.Order(1, 99) }, "#99"},
		"edge to itself":                 {func(h *intQueueHistory) { h.Order(2, 2) }, "cycle"},
		"edge against real time":         {func(h *intQueueHistory) { h.Order(4, 1) }, "cycle"},
		"cycle through real time":        {func(h *intQueueHistory) { h.Order(3, 2); h.Order(2, 1) }, "cycle"},
		"shared identifier":              {func(h *intQueueHistory) { h.Events[1].ID = 1 }, "identifier"},
		"end before start":               {func(h *intQueueHistory) { h.Events[3].End = 1 }, "ends before"},
	} {
		t.Run(name, func(t *testing.T) {
			h, _ := introduction(1)
			require.NoError(t, h.WellFormed())
			c.spoil(h)
			assert.ErrorContains(t, h.WellFormed(), c.want)
			_, err := h.Linearizations()
			assert.ErrorContains(t, err, c.want)
		})
	}
}

func TestCompletingTwicePanics(t *testing.T) {
	h, enq := introduction(1)
	assert.PanicsWithValue(t, "abshist: Complete(1): no such uncompleted event; pass an ID from Start, once", func() { h.Complete(enq[1], noValue) })
}

type sequentialCall[A, R any] struct {
	op     abshist.Op
	arg    A
	result R
}

// specifies asserts that spec accepts the calls in order, and rejects them if the last returns wrong.
func specifies[S, A any, R comparable](t *testing.T, spec abshist.Spec[S, A, R], wrong R, calls []sequentialCall[A, R]) {
	t.Helper()
	var h abshist.History[A, R]
	for _, c := range calls {
		h.Complete(h.Start(0, c.op, c.arg), c.result)
	}
	assert.NoError(t, abshist.CheckEvery(spec, &h, 0))
	h.Events[len(calls)-1].Result = wrong
	v := violationOf(t, abshist.CheckEvery(spec, &h, 0))
	assert.Len(t, v.Linearization, len(calls))
	assert.NotEqual(t, v.Expected, v.Actual)
	h.Events[0].Op = "fly"
	assert.ErrorContains(t, abshist.CheckEvery(spec, &h, 0), `no operation "fly"`)
}

func TestProvidedSpecifications(t *testing.T) {
	nan, none := math.NaN(), abshist.Maybe[float64]{}
	specifies(t, abshist.QueueSpec[float64](), abshist.Some(0.0), []sequentialCall[float64, abshist.Maybe[float64]]{
		{abshist.Enqueue, nan, none}, {abshist.Enqueue, 0, none},
		{abshist.Dequeue, 0, abshist.Some(nan)}, {abshist.Dequeue, 0, abshist.Some(0.0)}, {abshist.Dequeue, 0, none},
	})
	specifies(t, abshist.StackSpec[int](), abshist.Some(2), []sequentialCall[int, abshist.Maybe[int]]{
		{abshist.Pop, 0, noValue}, {abshist.Push, 1, noValue}, {abshist.Push, 2, noValue},
		{abshist.Pop, 0, abshist.Some(2)}, {abshist.Pop, 0, abshist.Some(1)},
	})
	specifies(t, abshist.SetSpec[float64](), true, []sequentialCall[float64, bool]{
		{abshist.Insert, nan, true}, {abshist.Insert, nan, false}, {abshist.Contains, nan, true}, {abshist.Remove, 1, false},
		{abshist.Remove, nan, true}, {abshist.Contains, nan, false},
	})
	specifies(t, abshist.RegisterSpec[string](), "a", []sequentialCall[string, string]{
		{abshist.Read, "", ""}, {abshist.Write, "a", ""}, {abshist.Write, "b", ""}, {abshist.Read, "", "b"},
	})
}

func TestGeneralCheckGivesUpPastItsBudget(t *testing.T) {
	var h intQueueHistory
	for v := range 6 {
		h.Start(v, abshist.Enqueue, v)
	}
	for _, e := range h.Events {
		h.Complete(e.ID, noValue)
	}
	assert.NoError(t, abshist.CheckEvery(abshist.QueueSpec[int](), &h, 0))
	assert.ErrorIs(t, abshist.CheckEvery(abshist.QueueSpec[int](), &h, 100), abshist.ErrBudget)
}

func TestReportKeepsControlCharactersAsText(t *testing.T) {
	v := &abshist.Violation{Rule: "r\x1b", Detail: "d\x07", Events: []abshist.TextEvent{{Op: "o\r", Arg: "\x9b\u202e"}}, Actual: "\x1b[2J"}
	assert.False(t, strings.ContainsAny(v.Error(), "\x1b\x07\r\u202e"), "%q", v.Error())
	assert.Contains(t, v.Error(), `\x9b\u202e`)
}

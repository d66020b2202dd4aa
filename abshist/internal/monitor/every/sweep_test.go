package every

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// counters has two counters. An add raises one, and a read returns whether one has reached 2.
type counters struct{}

func (counters) Init() int           { return 0 }
func (counters) Equal(a, b int) bool { return a == b }
func (counters) Hash(int) uint64     { return 0 }

func (counters) Apply(state int, op string, which int) (next int, has bool, err error) {
	if op == "add" {
		return state + 1<<(8*which), false, nil
	}
	return state, state>>(8*which)&255 >= 2, nil
}

func isRead(e *model.Event[int, bool]) bool { return e.Op == "read" }

func alike(_ int, a, b *model.Event[int, bool]) bool {
	return a.Op == b.Op && a.Arg == b.Arg && a.Result == b.Result
}

// randomOrder returns events that are legal as listed, with ticks and edges that allow that order.
func randomOrder(rng *rand.Rand) (*Graph, []model.Event[int, bool]) {
	g, state := &Graph{}, 0
	events := make([]model.Event[int, bool], 2+rng.IntN(9))
	for i := range events {
		e := &events[i]
		e.Op, e.Arg = []string{"add", "read"}[rng.IntN(2)], rng.IntN(4)/3
		state, e.Result, _ = counters{}.Apply(state, e.Op, e.Arg)
		e.Start, e.End = uint64(20+2*i-rng.IntN(8)), uint64(20+2*i+rng.IntN(8))
		g.Events = append(g.Events, Span{uint64(i), e.Start, e.End})
		for j := range i {
			if rng.IntN(4) == 0 {
				g.Edges = append(g.Edges, Edge{uint64(j), uint64(i)})
			}
		}
	}
	return g, events
}

func TestASweepAgreesWithEveryLinearization(t *testing.T) {
	rounds, illegal := effort.Scale(2000, 20_000), 0
	for seed := range rounds {
		g, events := randomOrder(rand.New(rand.NewPCG(uint64(seed), 1)))
		_, order, err := g.Completed()
		require.NoError(t, err)
		var prefixes [][]int // the illegal ones
		for l := range order.Linearizations {
			state := 0
			for k, i := range l {
				var has bool
				if state, has, _ = (counters{}).Apply(state, events[i].Op, events[i].Arg); has != events[i].Result {
					prefixes = append(prefixes, slices.Clone(l[:k+1]))
				}
			}
		}
		illegal += min(1, len(prefixes))
		for _, reads := range []func(*model.Event[int, bool]) bool{nil, isRead} {
			sweep := Sweep[int, int, bool]{Spec: counters{}, Events: events, Graph: g, Budget: 1 << 10, Reads: reads}
			if seed%2 == 0 {
				sweep.Alike = alike
			}
			bad, err := sweep.Run(t.Context())
			require.NoError(t, err)
			require.Equal(t, prefixes != nil, bad != nil, "seed %d", seed)
			require.True(t, bad == nil || slices.ContainsFunc(prefixes, func(prefix []int) bool {
				last := prefix[len(prefix)-1]
				return slices.Equal(bad.Path, slices.DeleteFunc(slices.Clone(prefix), func(i int) bool { return reads != nil && i != last && reads(&events[i]) }))
			}), "seed %d: no linearization starts so", seed)
		}
	}
	require.Greater(t, illegal, rounds/10)
	require.Less(t, illegal, rounds*3/4)
}

func TestASweepSpendsNoBudgetOnReads(t *testing.T) {
	g, events := &Graph{Events: []Span{{0, 1, 2}}}, []model.Event[int, bool]{{Op: "add", Start: 1, End: 2}}
	for i := range uint64(2 * maxPoset) { // a hundred overlap at a time
		e := model.Event[int, bool]{Op: "read", Start: 3 + i, End: 103 + i}
		g.Events, events = append(g.Events, Span{1 + i, e.Start, e.End}), append(events, e)
	}
	bad, err := (&Sweep[int, int, bool]{Spec: counters{}, Events: events, Graph: g, Budget: 1, Reads: isRead}).Run(t.Context())
	require.NoError(t, err)
	require.Nil(t, bad)
}

func TestASweepTriesOneOrderOfUpdatesThatAreAlike(t *testing.T) {
	const adds = 100
	g, events := &Graph{}, []model.Event[int, bool]{}
	for i := range uint64(adds) {
		e := model.Event[int, bool]{Op: "add", Start: 1 + i, End: 1000 - i}
		g.Events, events = append(g.Events, Span{i, e.Start, e.End}), append(events, e)
	}
	bad, err := (&Sweep[int, int, bool]{Spec: counters{}, Events: events, Graph: g, Budget: adds, Alike: alike}).Run(t.Context())
	require.NoError(t, err)
	require.Nil(t, bad)
}

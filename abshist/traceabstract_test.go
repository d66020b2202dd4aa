package abshist_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// sameAsEveryLinearization compares Trace.Check, which takes short cuts, with the definition. Each history
// is legal in one order, and has edges that rule out some of the others.
func sameAsEveryLinearization[S, A any, R comparable](t *testing.T, header string, spec abshist.Spec[S, A, R], calls func() func(*rand.Rand) (abshist.Op, A)) {
	rounds, violations := scaled(2**recRounds), 0
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(uint64(seed), 12))
		h := recSimulate(rng, spec, calls(), 2+rng.IntN(7), 1, 0)
		trace, density := recRead(t, fileOf(header+`,"kind":"abstract"`)), rng.Float64()
		for i := range h.Events {
			e := &h.Events[i]
			e.Start, e.End = e.Start+10-uint64(rng.IntN(6)), e.End+10+uint64(rng.IntN(6))
			for _, earlier := range h.Events[:i] {
				if rng.Float64() < density*0.7 {
					h.Edges = append(h.Edges, abshist.Edge{From: earlier.ID, To: e.ID})
				}
			}
			arg, result := spec.Describe(e.Op, e.Arg, e.Result)
			trace.Events = append(trace.Events, abshist.TextEvent{ID: e.ID, Op: e.Op, Arg: arg, Result: result, Start: e.Start, End: e.End})
		}
		trace.Edges = h.Edges

		orders, err := h.Linearizations()
		require.NoError(t, err)
		want := "linearizable"
		for order := range orders {
			state := spec.Init()
			if slices.ContainsFunc(order, func(e abshist.Event[A, R]) bool {
				var legal bool
				state, legal = recStep(spec, state, e)
				return !legal
			}) {
				want, violations = "violation", violations+1
				break
			}
		}
		_, err = trace.Check(t.Context(), 0)
		require.Equal(t, want, recVerdict(err), "seed %d: %v", seed, err)
	}
	require.Greater(t, violations, rounds/10)
	require.Less(t, violations, rounds*9/10)
}

func TestAnAbstractTraceAgreesWithEveryLinearization(t *testing.T) {
	const enq, deq, numbers = abshist.Enqueue, abshist.Dequeue, `,"order":"numbers"`
	for _, values := range []int{0, 2} {
		t.Run(fmt.Sprintf("queue/values=%d", values), func(t *testing.T) {
			sameAsEveryLinearization(t, fileQueue+`,"capacity":3`, abshist.FullQueueSpec(model.Terms{Capacity: 3}),
				recCalls(values, recValue, enq, enq, enq, enq, enq, enq, enq, deq, deq, deq, abshist.Close, abshist.Drained))
		})
	}
	t.Run("set", func(t *testing.T) {
		sameAsEveryLinearization(t, fileSet+numbers, abshist.OrderedSetSpec(cmp.Compare), recCalls(3, recValue, recOrderedOps...))
	})
	t.Run("ordered map", func(t *testing.T) {
		sameAsEveryLinearization(t, fileOrdered+numbers, abshist.OrderedMapSpec(cmp.Compare), recCalls(2, recOrderedMapArg(2), recOrderedMapOps...))
	})
}

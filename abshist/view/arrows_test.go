package view

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// reaches reports whether a path leads from one event to another, by real time and the given arrows.
func reaches(events []abshist.TextEvent, arrows []arrow, from, to int) bool {
	reached := []int{from}
	for k := 0; k < len(reached); k++ {
		for j := range events {
			linked := slices.ContainsFunc(arrows, func(a arrow) bool { return a.from == reached[k] && a.to == j })
			if (linked || end(events[reached[k]]) < events[j].Start) && !slices.Contains(reached, j) {
				reached = append(reached, j)
			}
		}
	}
	return slices.Contains(reached[1:], to)
}

func TestAnArrowIsShownUntilItIsImplied(t *testing.T) {
	var kept, impliedLater int
	for seed := range 200 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		trace := &abshist.Trace{Abstract: true}
		trace.Start(0, "op", "")
		for range 80 {
			a, b := trace.Events[rng.IntN(len(trace.Events))], trace.Events[rng.IntN(len(trace.Events))]
			switch {
			case rng.IntN(6) == 0:
				trace.Start(0, "op", "")
			case !a.Completed() && rng.IntN(2) == 0:
				trace.Complete(a.ID, "")
			case a.Completed():
				if trace.Order(a.ID, b.ID); trace.WellFormed() != nil {
					trace.Edges = trace.Edges[:len(trace.Edges)-1]
				}
			}
		}
		p := newPicture(trace, len(trace.Events))
		for k, a := range p.arrows {
			want := uint64(never)
			for last := len(p.arrows) - 1; last >= k && reaches(p.events, slices.Concat(p.arrows[:k], p.arrows[k+1:last+1]), a.from, a.to); last-- {
				want = p.arrows[last].at
			}
			require.Equal(t, want, a.implied, "seed %d, arrow %d", seed, k)
			if want == never {
				kept++
			} else if want > a.at {
				impliedLater++
			}
		}
	}
	require.Greater(t, kept, 100)
	require.Greater(t, impliedLater, 100)
}

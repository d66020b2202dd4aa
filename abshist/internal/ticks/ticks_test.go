package ticks

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAHeapYieldsWhatSortDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for n := range 150 {
		var h Heap
		sorted := Sort(n, func(i int) uint64 {
			tick := uint64(n%2*i) + rng.Uint64N(30) // nearly in order, or not at all
			if rng.IntN(10) == 0 {
				tick = Never
			}
			h.Push(Item{tick, i})
			return tick
		})
		for _, want := range sorted {
			require.Equal(t, want, h.Pop())
		}
		require.Empty(t, h)
	}
}

func TestAnEventTakesTheFirstFreeLane(t *testing.T) {
	var l Lanes
	got := []int{l.Place(1, 0), l.Place(2, 6), l.Place(3, 4), l.Place(4, 5), l.Place(7, 8)}
	require.Equal(t, []int{0, 1, 2, 3, 1}, got)
}

package load

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestReachedAgreesWithALogOfEveryCount(t *testing.T) {
	answers := map[bool]int{}
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g := Gauge{Limit: 1 + rng.IntN(12)}
		counts, starts := []int{0}, map[Instant]int{}
		for range 40 {
			count, n := counts[len(counts)-1], 1+rng.IntN(4)
			if n <= count && rng.IntN(2) == 0 {
				g.Lower(n)
				counts = append(counts, count-n)
			} else {
				starts[g.Raise(n)] = len(counts)
				counts = append(counts, count+n)
			}
			for since, i := range starts {
				want := slices.Max(counts[i:])-n >= g.Limit
				if answers[want]++; g.Reached(since, n) != want {
					t.Fatalf("seed %d: since count %d of %v, less %d: want %v", seed, i, counts, n, want)
				}
			}
			require.LessOrEqual(t, len(g.peaks), max(0, slices.Max(counts)-g.Limit), "seed %d", seed)
		}
	}
	require.Greater(t, min(answers[true], answers[false]), 10_000)
}

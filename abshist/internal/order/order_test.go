package order

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// The order must answer as a transitively closed matrix does, whichever nodes have retired.
func TestOrderAgreesWithAMatrix(t *testing.T) {
	const size = 40
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var o Order
		var nodes []*Node
		var before [size][size]bool
		connect := func(a, b int) {
			for i := range nodes {
				for j := range nodes {
					before[i][j] = before[i][j] || (i == a || before[i][a]) && (j == b || before[b][j])
				}
			}
		}
		// The first seeds overlap little, and the last a lot.
		for overlap := 2 + int(seed)/12; len(nodes) < size; {
			i, j := max(0, len(nodes)-1-rng.IntN(overlap)), rng.IntN(len(nodes)+1)
			switch action := rng.IntN(16); {
			case j == len(nodes) || action == 0:
				nodes = append(nodes, new(Node))
				o.Start(nodes[len(nodes)-1])
				for k, n := range nodes {
					before[k][len(nodes)-1] = n.Completed()
				}
			case !nodes[i].Completed():
				if action < 4 {
					o.Complete(nodes[i])
				}
			case action == 1 && !nodes[i].Retired():
				o.Release(nodes[i])
			case i != j && !before[j][i] && !nodes[j].Retired():
				o.Link(nodes[i], nodes[j])
				connect(i, j)
			}
			if rng.IntN(8) > 0 {
				continue
			}
			for a := range nodes {
				for b := range nodes {
					if !nodes[a].Retired() && o.Precedes(nodes[a], nodes[b]) != before[a][b] {
						require.Failf(t, "wrong order", "seed %d: %d before %d should be %v", seed, a, b, before[a][b])
					}
				}
			}
		}
	}
}

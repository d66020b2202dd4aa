package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// The order must answer as a transitively closed matrix does, whichever nodes have retired, and
// whether an edge was added alone or for the whole group.
func TestOrderAgreesWithAMatrix(t *testing.T) {
	const size = 40
	freed := 0
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 0))
		disowned, free := map[*Node]bool{}, map[*Node]bool{}
		o := Order{OnFree: func(n *Node) {
			require.True(t, disowned[n] && !free[n], "seed %d", seed)
			free[n] = true
			n.End, n.Lo, n.Hi = 1, math.MaxUint64, math.MaxUint64 // so that a stale pointer to it changes answers
			freed++
		}}
		var nodes []*Node
		var before [size][size]bool
		connect := func(a, b int) {
			for i := range nodes {
				for j := range nodes {
					before[i][j] = before[i][j] || (i == a || before[i][a]) && (j == b || before[b][j])
				}
			}
		}
		linkAll := func(a int) {
			var members []int
			for i, n := range nodes {
				if n.member {
					members = append(members, i)
				}
			}
			cycle := slices.ContainsFunc(members, func(i int) bool { return before[i][a] })
			require.Equal(t, cycle, o.FollowsAMember(nodes[a]), "seed %d", seed)
			if !cycle {
				o.LinkAll(nodes[a])
				for _, i := range members {
					connect(a, i)
				}
			}
		}
		// The first seeds overlap little, and the last a lot.
		for overlap := 2 + int(seed)/24; len(nodes) < size; {
			i, j := max(0, len(nodes)-1-rng.IntN(overlap)), rng.IntN(len(nodes)+1)
			switch action := rng.IntN(16); {
			case j == len(nodes) || action == 0:
				nodes = append(nodes, new(Node))
				o.Start(nodes[len(nodes)-1])
				if seed%2 == 1 && rng.IntN(2) == 0 {
					o.Join(nodes[len(nodes)-1])
				}
				for k, n := range nodes {
					before[k][len(nodes)-1] = n.Completed()
				}
			case disowned[nodes[i]] && (free[nodes[i]] || nodes[i].Retired()):
			case !nodes[i].Completed():
				if action < 4 {
					o.Complete(nodes[i])
				}
			case action <= 2 && nodes[i].member:
				o.Leave(nodes[i])
				if action == 2 {
					linkAll(i)
				}
			case action == 1 && !nodes[i].Retired():
				if disowned[nodes[i]] = seed%3 > 0; disowned[nodes[i]] {
					o.Disown(nodes[i])
				}
				o.Release(nodes[i])
			case action == 2 && !nodes[i].Retired():
				linkAll(i)
			case action == 3:
				for range o.Backward { // a snapshot changes no answer
				}
			case i != j && !before[j][i] && !nodes[j].Retired():
				o.Link(nodes[i], nodes[j])
				connect(i, j)
			}
			if rng.IntN(8) > 0 {
				continue
			}
			for a := range nodes {
				for b := range nodes {
					if !nodes[a].Retired() && !free[nodes[b]] && o.Precedes(nodes[a], nodes[b]) != before[a][b] {
						require.Failf(t, "wrong order", "seed %d: %d before %d should be %v", seed, a, b, before[a][b])
					}
				}
			}
		}
	}
	require.Greater(t, freed, 1000)
}

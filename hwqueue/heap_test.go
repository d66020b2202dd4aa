package hwqueue

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// A change copies the nodes that it visits, so counting allocations measures its time too.
func TestTheLateListYieldsInOrderAtLogarithmicCost(t *testing.T) {
	const n = 30_000
	values := make([]lateValue[int], n)
	for i, index := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
		values[i].index = uint64(index)
	}
	copies := testing.AllocsPerRun(1, func() {
		var h *heap[int]
		for i := range values {
			h = merge(h, newHeap(&values[i], nil, nil))
		}
		for want := range uint64(n) {
			if h.lowest.index != want || h.len() != n-want {
				t.Fatalf("got %d of %d, want %d", h.lowest.index, h.len(), want)
			}
			h = merge(h.left, h.right)
		}
	})
	require.Less(t, copies, float64(40*n))
}

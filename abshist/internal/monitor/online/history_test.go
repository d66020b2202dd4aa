package online

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
)

func TestOnlyTheFirstFindingIsPassedOn(t *testing.T) {
	var found []*Finding
	h := History{Keep: 4, Open: true, OnFinding: func(f *Finding) { found = append(found, f) }}
	var a, b order.Node
	h.Start(&a, nil, 0)
	h.Start(&b, nil, 0)
	h.Complete(&a)
	h.Complete(&b)
	h.Edge(&b, &a)
	require.True(t, h.Live())
	h.Edge(&a, &b)
	h.Fail(Legal, "too late")
	require.Len(t, found, 1)
	require.Equal(t, Acyclic, found[0].Rule)
	require.False(t, h.Start(new(order.Node), nil, 0))
}

func TestACompletedEventRetiresUnlessRecentOrHeld(t *testing.T) {
	h := History{Keep: 2, Open: true}
	nodes := make([]order.Node, 5)
	for i := range nodes {
		if h.Start(&nodes[i], nil, 0); i == 0 {
			nodes[i].Hold()
		}
		h.Complete(&nodes[i])
	}
	var retained []uint64
	for n := range h.Order.Backward {
		retained = append(retained, n.ID)
	}
	require.Equal(t, []uint64{5, 4, 1}, retained)
}

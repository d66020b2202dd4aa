package main

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/optset"
)

// A forgetfulMap loses one store.
type forgetfulMap struct {
	orderedMap
	forgot *atomic.Bool
}

func (m forgetfulMap) Swap(k int, p *purse) (*purse, bool) {
	if p.sum != 0 && !m.forgot.Swap(true) {
		return m.Load(k)
	}
	return m.orderedMap.Swap(k, p)
}

func TestOneLostStoreFails(t *testing.T) {
	_, err := soak(newMapTrial(forgetfulMap{optset.NewMap[int, *purse](), new(atomic.Bool)}, brief), brief)
	require.ErrorContains(t, err, "differ from the books")
}

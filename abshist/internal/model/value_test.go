package model

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNaNEqualsItselfAndHashesAlike(t *testing.T) {
	type pair struct{ x, y float64 }
	a := pair{math.NaN(), 1}
	require.True(t, Equal(a, pair{math.NaN(), 1}))
	require.Equal(t, Hash(a), Hash(pair{math.NaN(), 1}))
	require.False(t, Equal(a, pair{math.NaN(), 2}))
	require.False(t, Equal(a, pair{0, 1}))
}

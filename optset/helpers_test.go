package optset

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// shapes are the pages that ship, and ones that a few keys split and merge at several levels.
var shapes = map[string]shape{"normal pages": newShape(), "tiny pages": tinyShape}

var tinyShape = shape{most: 3, least: 2, drift: 2}

func withShape[K any](s *Set[K], sh shape) *Set[K] {
	s.shape = sh
	return s
}

func filled[K any](s *Set[K], keys ...K) *Set[K] {
	for _, k := range keys {
		s.Insert(k)
	}
	return s
}

func keysOf[K any](s *Set[K]) []K { return slices.Collect(s.All()) }

func upTo(n int) []int {
	keys := make([]int, n)
	for i := range keys {
		keys[i] = i
	}
	return keys
}

// scaled shrinks a workload for the checked build, and for -short.
func scaled(n int) int {
	if abshist.Enabled || testing.Short() {
		return n / 8
	}
	return n
}

// requireSoundIndex checks a set at rest: the leaves tile the key space at one depth, their counts
// are within bounds, and each hint is the live node of its key. It returns the depth and the leaves.
func requireSoundIndex[K any](t require.TestingT, s *Set[K]) (depth int, leaves []*page[K]) {
	for leaves = []*page[K]{s.root.Load()}; leaves[0].children != nil; depth++ {
		var below []*page[K]
		for _, branch := range leaves {
			if depth > 0 {
				require.GreaterOrEqual(t, branch.n+1, s.shape.least)
			}
			children := branch.appendChildren(nil)
			for i, child := range children[:branch.n] {
				require.Zero(t, s.compare(branch.slots[i].key, *child.hi))
			}
			require.True(t, branch.hi == children[branch.n].hi, "a branch ends where its last child does")
			below = append(below, children...)
		}
		leaves = below
	}
	var bound *K
	for _, leaf := range leaves {
		require.True(t, leaf.children == nil && !leaf.replaced && leaf.lo == bound, "the leaves tile the keys")
		require.True(t, leaf.hi == nil || leaf.n >= s.shape.least, "a leaf of %d keys", leaf.n)
		bound = leaf.hi
		stretch, cleared := s.appendStretch(nil, leaf), 0
		for i := range leaf.n {
			k := leaf.slots[i].key
			if hint := leaf.slots[i].hint.Load(); hint == nil {
				cleared++
			} else if s.compare(hint.key, k) != 0 || !slices.Contains(stretch, hint) {
				require.Fail(t, "a hint is not the live node of its key", "%v", k)
			}
		}
		require.Equal(t, cleared, leaf.cleared)
		require.Less(t, leaf.cleared+leaf.unhinted, s.shape.drift)
	}
	require.Nil(t, bound)
	return depth, leaves
}

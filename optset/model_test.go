package optset

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// tinyShape makes a few keys split and merge pages at several levels.
var tinyShape = shape{most: 3, least: 2, drift: 2}

func withShape[K any](s *Set[K], sh shape) *Set[K] {
	s.shape = sh
	return s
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

// model is a set as a sorted slice.
type model []int

func (m *model) insert(k int) bool {
	i, found := slices.BinarySearch(*m, k)
	if !found {
		*m = slices.Insert(*m, i, k)
	}
	return !found
}

func (m *model) remove(k int) bool {
	i, found := slices.BinarySearch(*m, k)
	if found {
		*m = slices.Delete(*m, i, i+1)
	}
	return found
}

func (m model) rank(k int) int {
	i, _ := slices.BinarySearch(m, k)
	return i
}

type answer struct {
	key int
	ok  bool
}

func answerOf(key int, ok bool) answer { return answer{key, ok} }

func (m model) at(i int) answer {
	if i < 0 || i >= len(m) {
		return answer{}
	}
	return answer{m[i], true}
}

func TestAgreesWithSortedSlice(t *testing.T) {
	for name, config := range map[string]struct {
		newSet func() *Set[int]
		keys   int
	}{
		"New":            {func() *Set[int] { return New[int]() }, 400},
		"NewFunc":        {func() *Set[int] { return NewFunc(cmp.Compare[int]) }, 400},
		"tiny pages":     {func() *Set[int] { return withShape(New[int](), tinyShape) }, 60},
		"drifting pages": {func() *Set[int] { return withShape(New[int](), shape{most: 4, least: 2, drift: 9}) }, 60},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			s, m, key := config.newSet(), model{}, rapid.IntRange(0, config.keys)
			run := func(set, model func(int) bool) func(*rapid.T) {
				return func(t *rapid.T) {
					k, stride := key.Draw(t, "from"), rapid.IntRange(-3, 3).Draw(t, "stride")
					for range rapid.IntRange(1, config.keys/3).Draw(t, "count") {
						if set(k) != model(k) {
							t.Fatalf("wrong result for %d", k)
						}
						k += stride
					}
				}
			}
			t.Repeat(map[string]func(*rapid.T){
				"insert":   run(s.Insert, m.insert),
				"remove":   run(s.Remove, m.remove),
				"contains": run(s.Contains, func(k int) bool { return m.rank(k) != m.rank(k+1) }),
				"order": func(t *rapid.T) {
					lo, hi := key.Draw(t, "lo"), key.Draw(t, "hi")
					require.Equal(t, m.at(0), answerOf(s.Min()))
					require.Equal(t, m.at(len(m)-1), answerOf(s.Max()))
					require.Equal(t, m.at(m.rank(lo+1)-1), answerOf(s.Floor(lo)))
					require.Equal(t, m.at(m.rank(lo)), answerOf(s.Ceiling(lo)))
					require.Equal(t, m[m.rank(lo):m.rank(max(lo, hi))], slices.AppendSeq(model{}, s.Range(lo, hi)))
					require.Equal(t, m, slices.AppendSeq(model{}, s.All()))
					require.Equal(t, len(m), s.Len())
				},
			})
			_, leaves := requireSoundIndex(t, s)
			for _, leaf := range leaves {
				require.Len(t, s.appendStretch(nil, leaf), leaf.n-leaf.cleared+leaf.unhinted)
			}
		}))
	}
}

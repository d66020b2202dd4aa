package optset

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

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

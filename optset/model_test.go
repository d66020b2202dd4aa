package optset

import (
	"cmp"
	"iter"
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

func (m model) at(i int) answer {
	if i < 0 || i >= len(m) {
		return answer{}
	}
	return answer{m[i], true}
}

func reversed(keys iter.Seq[int]) model {
	m := slices.AppendSeq(model{}, keys)
	slices.Reverse(m)
	return m
}

func TestAgreesWithSortedSlice(t *testing.T) {
	for name, config := range map[string]struct {
		newSet func() *Set[int]
		keys   int
	}{
		"New":         {func() *Set[int] { return New[int]() }, 400},
		"NewFunc":     {func() *Set[int] { return NewFunc(cmp.Compare[int]) }, 400},
		"tiny pages":  {func() *Set[int] { return withShape(New[int](), tinyShape) }, 60},
		"small pages": {func() *Set[int] { return withShape(NewFunc(cmp.Compare[int]), shape{most: 12, least: 3}) }, 200},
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
				"pop": func(t *rapid.T) {
					fromTop := rapid.Bool().Draw(t, "from the top")
					for range rapid.IntRange(1, config.keys/3).Draw(t, "count") {
						pop, want := s.PopMin, m.at(0)
						if fromTop {
							pop, want = s.PopMax, m.at(len(m)-1)
						}
						if got := answerOf(pop()); got != want || got.ok && !m.remove(got.key) {
							t.Fatalf("popped %v, not %v", got, want)
						}
					}
				},
				"": func(t *rapid.T) { requireSoundIndex(t, s) },
				"order": func(t *rapid.T) {
					lo, hi := key.Draw(t, "lo"), key.Draw(t, "hi")
					require.Equal(t, m.at(0), answerOf(s.Min()))
					require.Equal(t, m.at(len(m)-1), answerOf(s.Max()))
					require.Equal(t, m.at(m.rank(lo+1)-1), answerOf(s.Floor(lo)))
					require.Equal(t, m.at(m.rank(lo)), answerOf(s.Ceiling(lo)))
					require.Equal(t, m[m.rank(lo):m.rank(max(lo, hi))], slices.AppendSeq(model{}, s.Range(lo, hi)))
					require.Equal(t, m, slices.AppendSeq(model{}, s.All()))
					require.Equal(t, m[m.rank(lo):], slices.AppendSeq(model{}, s.From(lo)))
					require.Equal(t, m, reversed(s.Backward()))
					require.Equal(t, m[:m.rank(hi+1)], reversed(s.BackwardFrom(hi)))
					require.Equal(t, len(m), s.Len())
				},
			})
		}))
	}
}

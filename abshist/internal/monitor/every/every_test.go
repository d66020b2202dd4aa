package every

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// last is a register whose one operation stores its argument and returns the one before.
type last struct{}

func (last) Init() int                                            { return 0 }
func (last) Equal(a, b int) bool                                  { return a == b }
func (last) Hash(int) uint64                                      { return 0 }
func (last) Apply(state int, _ string, arg int) (int, int, error) { return arg, state, nil }

func TestLinearizationsKeepRealTimeAndEdges(t *testing.T) {
	g := Graph{Events: []Span{{9, 1, 0}, {1, 1, 4}, {2, 2, 5}, {3, 3, 7}, {4, 6, 8}}, Edges: []Edge{{2, 1}}}
	require.Nil(t, g.Flaw())
	events, order, err := g.Completed()
	require.NoError(t, err)
	require.Equal(t, []int{1, 2, 3, 4}, events)
	var all [][]int
	for l := range order.Linearizations {
		all = append(all, slices.Clone(l))
	}
	require.Equal(t, [][]int{{1, 0, 2, 3}, {1, 0, 3, 2}, {1, 2, 0, 3}, {2, 1, 0, 3}}, all)
}

func TestAnEdgeAgainstRealTimeIsACycle(t *testing.T) {
	g := Graph{Events: []Span{{1, 1, 2}, {2, 3, 4}, {3, 5, 6}}, Edges: []Edge{{3, 1}}}
	flaw := g.Flaw()
	require.True(t, flaw.Cycle)
	require.ElementsMatch(t, []int{0, 2}, flaw.Events)
}

func TestAWalkFindsTheIllegalOrderUnlessItIsRuledOut(t *testing.T) {
	run := func(ordered bool, budget int) (*Mismatch[int], error) {
		w := Walk[int, int, int]{
			Spec: last{}, Budget: budget, Events: []model.Event[int, int]{{Arg: 1}, {Arg: 2, Result: 1}},
			Order: NewPoset(2, func(i, j int) bool { return ordered && i < j }),
		}
		return w.Run(0)
	}
	bad, err := run(false, 2)
	require.NoError(t, err)
	require.Equal(t, &Mismatch[int]{Path: []int{1}, Expected: 0}, bad)
	bad, err = run(true, 2)
	require.NoError(t, err)
	require.Nil(t, bad)
	_, err = run(true, 1)
	require.ErrorIs(t, err, model.ErrBudget)
}

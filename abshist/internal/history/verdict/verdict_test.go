package verdict

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

func each[E any](events []E) func(int) E { return func(i int) E { return events[i] } }

// lastOutFirst adds 1 and then 2, and removes 2.
func lastOutFirst(add, take string) []ListEvent[int] {
	return []ListEvent[int]{
		{Op: add, Arg: 1, Start: 1, End: 2},
		{Op: add, Arg: 2, Start: 3, End: 4},
		{Op: take, Result: model.Maybe[int]{Value: 2, OK: true}, Start: 5, End: 6},
	}
}

func TestWhatAStackAllowsAQueueForbids(t *testing.T) {
	found, err := Stack(NewAllowance(t.Context(), 1, 3), 3, each(lastOutFirst(model.Push, model.Pop)))
	require.NoError(t, err)
	require.Equal(t, Ruling{Order: []int{0, 1, 2}}, found)

	found, err = Queue(NewAllowance(t.Context(), 1, 3), 3, each(lastOutFirst(model.Enqueue, model.Dequeue)))
	require.NoError(t, err)
	require.ElementsMatch(t, []int{0, 1, 2}, found.Fault)
}

func TestASetUsesAnUncompletedUpdateOnlyIfItMust(t *testing.T) {
	found, err := Set(NewAllowance(t.Context(), 1, 3), 3, each([]model.Event[int, bool]{
		{Op: model.Insert, Arg: 1, Start: 1},
		{Op: model.Insert, Arg: 2, Start: 2},
		{Op: model.Contains, Arg: 2, Result: true, Start: 3, End: 4},
	}))
	require.NoError(t, err)
	require.Equal(t, Ruling{Order: []int{1, 2}}, found)
}

func TestASearchStopsWithItsAllowance(t *testing.T) {
	_, err := Search(NewAllowance(t.Context(), 1, 0), OrderedSet[int]{Compare: cmp.Compare[int]}, []ListEvent[int]{
		{Op: model.Insert, Arg: 1, Result: model.Maybe[int]{OK: true}, Start: 1, End: 2},
		{Op: model.Min, Start: 3, End: 4},
	})
	require.ErrorIs(t, err, ErrUnknown)
	require.ErrorIs(t, err, model.ErrBudget)
}

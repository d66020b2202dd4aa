package abshist_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

type recEntry = abshist.MapArg[int, int]

// recText is one key of a store of strings.
var recText = abshist.NewSpec("store", "", func(text string, op abshist.Op, arg recEntry) (string, string, error) {
	switch op {
	case abshist.Store:
		return strconv.Itoa(arg.Value), "", nil
	case "append":
		return text + " " + strconv.Itoa(arg.Value), "", nil
	default:
		return text, text, nil
	}
})

type recStore struct {
	abshist.Spec[string, recEntry, string]
}

func (recStore) Key(_ abshist.Op, arg recEntry) string { return strconv.Itoa(arg.Key) }

// recWholeStore is recStore with all its keys in one state.
var recWholeStore = abshist.NewSpec("store", map[int]string{}, func(all map[int]string, op abshist.Op, arg recEntry) (_ map[int]string, result string, err error) {
	all[arg.Key], result, err = recText.Apply(all[arg.Key], op, arg)
	return all, result, err
})

func recSimulateStore(rng *rand.Rand, n, clients, keys int) *abshist.History[recEntry, string] {
	calls := recCalls(0, recMapArg(keys), abshist.Load, abshist.Load, abshist.Load, "append", "append", abshist.Store)
	return recSimulate(rng, recWholeStore, calls(), n, clients, 0)
}

// recStaleRead gives the last load the result of one from the first half of the history.
func recStaleRead[A any, R comparable](h *abshist.History[A, R], key func(A) int) {
	var last *abshist.Event[A, R]
	for i, e := range slices.Backward(h.Events) {
		switch {
		case e.Op != abshist.Load && e.Op != abshist.Read || !e.Completed():
		case last == nil:
			last = &h.Events[i]
		case i < len(h.Events)/2 && key(e.Arg) == key(last.Arg) && e.Result != *new(R):
			last.Result = e.Result
			return
		}
	}
}

func TestAKeyedSpecAgreesWithOneOfAllKeys(t *testing.T) {
	rounds, violations := scaled(*recRounds), 0
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(uint64(seed), 8))
		h := recSimulateStore(rng, 1+rng.IntN(8), 1+rng.IntN(4), 2)
		recDisturb(rng, h)
		witness, err := abshist.CheckSome(t.Context(), recStore{recText}, h, 0)
		if recBruteForce(recWholeStore, recWholeStore.Init(), h.Events) {
			require.NoError(t, err, "seed %d", seed)
			require.NoError(t, recReplay(recWholeStore, h, witness), "seed %d", seed)
		} else {
			violations++
			require.ErrorAs(t, err, new(*abshist.Violation), "seed %d", seed)
		}
		require.Equal(t, recVerdict(abshist.CheckEvery(recWholeStore, h, 0)), recVerdict(abshist.CheckEvery(recStore{recText}, h, 0)), "seed %d", seed)
	}
	require.Greater(t, violations, rounds/20)
}

func TestAHardKeyHidesNoViolation(t *testing.T) {
	var h abshist.History[recEntry, string]
	for i := range 20 {
		h.Start(i, "append", recEntry{Value: i})
	}
	for i := range 20 {
		h.Complete(abshist.EventID(i+1), "")
	}
	h.Complete(h.Start(0, abshist.Load, recEntry{}), "no order gives this")
	_, err := abshist.CheckSome(t.Context(), recStore{recText}, &h, 1000)
	require.ErrorIs(t, err, abshist.ErrBudget)

	wrong := h.Start(0, abshist.Load, recEntry{Key: 1})
	h.Complete(wrong, "7")
	_, err = abshist.CheckSome(t.Context(), recStore{recText}, &h, 1000)
	var v *abshist.Violation
	require.ErrorAs(t, err, &v)
	require.Equal(t, []abshist.EventID{wrong}, recIDs(v.Events))
}

// recCounting counts the operations that a check tries.
type recCounting struct {
	recStore
	tried *int
}

func (s recCounting) Apply(text string, op abshist.Op, arg recEntry) (string, string, error) {
	*s.tried++
	return s.recStore.Apply(text, op, arg)
}

func TestAKeyThatIsNearlyDoneGoesFirst(t *testing.T) {
	var h abshist.History[recEntry, string]
	triedWith := func(key, appends int) (tried int) {
		var ids []abshist.EventID
		for i := range appends {
			ids = append(ids, h.Start(i, "append", recEntry{Key: key, Value: i}))
		}
		for _, id := range ids {
			h.Complete(id, "")
		}
		h.Complete(h.Start(0, abshist.Load, recEntry{Key: key}), "no order gives this")
		_, err := abshist.CheckSome(t.Context(), recCounting{recStore{recText}, &tried}, &h, 0)
		require.ErrorAs(t, err, new(*abshist.Violation))
		return tried
	}
	alone := triedWith(0, 6)
	for key := 1; key < 9; key++ {
		triedWith(key, 20)
	}
	require.Less(t, triedWith(9, 20), 6*alone, "equal turns would take ten times as many")
}

func TestAJudgeLeavesAnUncompletedChoiceUnknown(t *testing.T) {
	spec := bag{abshist.StackSpec[int]()}
	var h recQueueHistory
	h.Complete(h.Start(0, abshist.Push, 1), recMaybe{})
	h.Complete(h.Start(0, abshist.Push, 2), recMaybe{})
	h.Start(1, abshist.Pop, 0) // it may take 1, though Apply takes 2
	h.Complete(h.Start(0, abshist.Pop, 0), abshist.Some(3))
	_, err := abshist.CheckSome(t.Context(), spec, &h, 0)
	require.ErrorIs(t, err, abshist.ErrUnknown)

	h.Events = slices.Delete(h.Events, 2, 3)
	_, err = abshist.CheckSome(t.Context(), spec, &h, 0)
	require.ErrorAs(t, err, new(*abshist.Violation))
}

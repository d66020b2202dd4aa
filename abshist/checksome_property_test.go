package abshist_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

var recRounds = flag.Int("recorded.rounds", effort.Scale(200, 1000), "random histories for each specification in TestCheckSomeAgrees")

// recAgree compares the fast check, the search, Porcupine and, on short histories, brute force.
func recAgree[S, A any, R comparable](t *testing.T, name string, spec abshist.Spec[S, A, R], calls func() func(*rand.Rand) (abshist.Op, A)) {
	t.Run(name, func(t *testing.T) {
		rounds, violations := max(50, scaled(*recRounds)), 0
		_, judges := spec.(abshist.Judge[S, A, R])
		for seed := range rounds {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			n, crash := 1+rng.IntN(14), []float64{0, 0.05, 0.2}[rng.IntN(3)]
			if crash > 0.1 {
				n = min(n, 9) // Porcupine tries every order of the uncompleted calls
			}
			h := recSimulate(rng, spec, calls(), n, 1+rng.IntN(5), crash)
			recDisturb(rng, h)
			about := fmt.Sprintf("seed %d", seed)

			v := recCheck(t, spec, h, about)
			require.Equal(t, porcupine.CheckOperations(recPorcupine(spec, h)), v == nil, "%s: Porcupine differs on %v", about, h.Events)
			if !judges {
				require.Equal(t, v == nil, recCheck(t, recOwn(spec), h, about) == nil, "%s: the search differs on %v", about, h.Events)
			}
			if n <= 8 {
				require.Equal(t, recBruteForce(spec, spec.Init(), h.Events), v == nil, "%s: brute force differs on %v", about, h.Events)
			}
			if v != nil {
				violations++
				if !strings.Contains(v.Detail, "the earlier ones") {
					part := &abshist.History[A, R]{Events: recCited(h, v.Events)}
					require.False(t, porcupine.CheckOperations(recPorcupine(spec, part)), "%s: the events cited are linearizable\n%v", about, v)
				}
			}
		}
		require.Greater(t, violations, rounds/20)
		require.Less(t, violations, rounds*9/10)
	})
}

// recCalls chooses among ops. It stores one of so many values, or with 0 a new one each time, and tests
// for one that it has stored lately.
func recCalls[A any](values int, arg func(rng *rand.Rand, value, old int) A, ops ...abshist.Op) func() func(*rand.Rand) (abshist.Op, A) {
	return func() func(*rand.Rand) (abshist.Op, A) {
		next := 0
		return func(rng *rand.Rand) (abshist.Op, A) {
			op := ops[rng.IntN(len(ops))]
			if next++; values > 0 {
				return op, arg(rng, rng.IntN(values), rng.IntN(values))
			}
			return op, arg(rng, next, max(0, next-1-rng.IntN(4)))
		}
	}
}

func recValue(_ *rand.Rand, value, _ int) int { return value }

func recRegisterArg(_ *rand.Rand, value, old int) abshist.RegisterArg[int] {
	return abshist.RegisterArg[int]{Value: value, Old: old}
}

func recMapArg(keys int) func(*rand.Rand, int, int) abshist.MapArg[int, int] {
	return func(rng *rand.Rand, value, old int) abshist.MapArg[int, int] {
		return abshist.MapArg[int, int]{Key: rng.IntN(keys), Value: value, Old: old}
	}
}

func recOrderedMapArg(keys int) func(*rand.Rand, int, int) verdict.Entry[int, int] {
	return func(rng *rand.Rand, value, _ int) verdict.Entry[int, int] {
		return verdict.Entry[int, int]{Key: rng.IntN(keys), Value: value}
	}
}

var (
	recMapOps = []abshist.Op{
		abshist.Load, abshist.Store, abshist.Delete, abshist.Swap,
		abshist.LoadOrStore, abshist.LoadAndDelete, abshist.CompareAndSwap, abshist.CompareAndDelete,
	}
	recOrderedOps = []abshist.Op{
		abshist.Insert, abshist.Insert, abshist.Insert, abshist.Insert, abshist.Remove, abshist.Contains,
		abshist.Min, abshist.Max, abshist.Floor, abshist.Ceiling, abshist.PopMin, abshist.PopMax,
		abshist.Lower, abshist.Higher, abshist.PopMinUpTo,
	}
	recOrderedMapOps = []abshist.Op{
		abshist.Store, abshist.Store, abshist.Store, abshist.Swap, abshist.LoadOrStore, abshist.Load, abshist.Delete, abshist.LoadAndDelete,
		abshist.Min, abshist.Max, abshist.Floor, abshist.Ceiling, abshist.PopMin, abshist.PopMax,
		abshist.Lower, abshist.Higher, abshist.PopMinUpTo,
	}
)

// recGate is a semaphore of two permits: it refuses operations in some states.
var recGate = abshist.NewSpec("gate", 0, func(held int, op abshist.Op, _ int) (int, int, error) {
	next := held + map[abshist.Op]int{"enter": 1, "leave": -1}[op]
	if next < 0 || next > 2 {
		return held, 0, errors.New("not now")
	}
	return next, next / 2, nil
})

func TestCheckSomeAgrees(t *testing.T) {
	const enq, deq = abshist.Enqueue, abshist.Dequeue
	for _, values := range []int{0, 3} {
		t.Run(fmt.Sprintf("values=%d", values), func(t *testing.T) {
			recAgree(t, "queue", abshist.QueueSpec[int](), recCalls(values, recValue, enq, deq))
			recAgree(t, "bounded queue", abshist.BoundedQueueSpec[int](2), recCalls(values, recValue, enq, enq, enq, deq, deq))
			recAgree(t, "queue that closes", abshist.FullQueueSpec(model.Terms{Capacity: 2}), recCalls(values, recValue, enq, enq, enq, enq, deq, deq, deq, abshist.Close, abshist.Drained))
			recAgree(t, "stack", abshist.StackSpec[int](), recCalls(values, recValue, abshist.Push, abshist.Pop))
			recAgree(t, "register", abshist.RegisterSpec[int](), recCalls(values, recValue, abshist.Write, abshist.Read))
			recAgree(t, "cas", abshist.CASRegisterSpec(1), recCalls(values, recRegisterArg, abshist.Write, abshist.Read, abshist.CompareAndSwap))
			recAgree(t, "map", abshist.MapSpec[int, int](), recCalls(values, recMapArg(2), recMapOps...))
			recAgree(t, "one key", abshist.MapSpec[int, int](), recCalls(values, recMapArg(1), recMapOps...))
			recAgree(t, "ordered set", abshist.OrderedSetSpec(cmp.Compare), recCalls(values, recValue, recOrderedOps...))
			recAgree(t, "ordered map", abshist.OrderedMapSpec(cmp.Compare), recCalls(values, recOrderedMapArg(3), recOrderedMapOps...))
		})
	}
	for _, keys := range []int{1, 3} {
		recAgree(t, fmt.Sprintf("set/keys=%d", keys), abshist.SetSpec[int](), func() recWorkload { return recSetCalls(keys) })
	}
	recAgree(t, "gate", recGate, recCalls(1, recValue, "enter", "enter", "leave", "look"))
}

// Spans drawn at random overlap in ways that a few clients seldom reach, and many pops never return.
func TestCheckSomeAgreesOnTangledStacks(t *testing.T) {
	spec, rounds, violations := abshist.StackSpec[int](), scaled(6**recRounds), 0
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		h := recSimulate(rng, spec, recCalls(0, recValue, abshist.Push, abshist.Push, abshist.Push, abshist.Pop, abshist.Pop)(), 4+rng.IntN(12), 1, 0)
		for i := range h.Events {
			e := &h.Events[i]
			e.Start += 20 - uint64(rng.IntN(1+rng.IntN(2)*8))
			e.End += 20 + uint64(rng.IntN(1+rng.IntN(2)*12))
			if e.Op == abshist.Pop && rng.IntN(3) == 0 {
				e.Start, e.End, e.Result = e.Start+uint64(rng.IntN(24)), 0, recMaybe{}
			}
		}
		about := fmt.Sprintf("seed %d", seed)
		v := recCheck(t, spec, h, about)
		require.Equal(t, recCheck(t, recOwn(spec), h, about) == nil, v == nil, "%s: the search differs on %v", about, h.Events)
		if v != nil {
			violations++
			require.False(t, recBruteForce(spec, nil, recCited(h, v.Events)), "%s: the events cited are linearizable\n%v", about, v)
		}
	}
	require.Greater(t, violations, rounds/100)
}

// recLoose is the loose queue without its rule on refusals.
type recLoose struct {
	abshist.Spec[[]int, int, recMaybe]
}

func (s recLoose) Judge(state []int, op abshist.Op, arg int, result recMaybe) ([]int, bool) {
	if op == abshist.Enqueue && result == abshist.Some(arg) {
		return state, true
	}
	next, due, _ := s.Apply(state, op, arg)
	return next, due == result
}

func TestALooseQueueAgreesWithItsDefinition(t *testing.T) {
	const capacity = 2
	spec, strict, onlyLoose := abshist.LooseQueueSpec[int](capacity), abshist.BoundedQueueSpec[int](capacity), 0
	for seed := range 6 * *recRounds {
		rng := rand.New(rand.NewPCG(uint64(seed), 3))
		h := recSimulate(rng, abshist.BoundedQueueSpec[int](1+rng.IntN(3)), recQueueCalls(0), 1+rng.IntN(8), 1+rng.IntN(4), 0.05)
		recDisturb(rng, h)
		mayBeFull := func(tick uint64) bool {
			held := 0
			for _, e := range h.Events {
				if e.Op == abshist.Enqueue && !e.Result.OK && e.Start <= tick {
					held++
				} else if e.Op == abshist.Dequeue && e.Result.OK && e.End < tick {
					held--
				}
			}
			return held >= capacity
		}
		want := recBruteForce(recLoose{strict}, nil, h.Events) && !slices.ContainsFunc(h.Events, func(e recQueueEvent) bool {
			tick := e.Start
			for tick <= e.End && !mayBeFull(tick) {
				tick++
			}
			return e.Op == abshist.Enqueue && e.Result.OK && tick > e.End
		})
		witness, err := abshist.CheckSome(t.Context(), spec, h, 0)
		require.NotErrorIs(t, err, abshist.ErrUnknown)
		require.Equal(t, want, err == nil, "seed %d: %v: %v", seed, h.Events, err)
		if want {
			require.NoError(t, recReplay(recLoose{strict}, h, witness), "seed %d", seed)
			if !recBruteForce(strict, nil, h.Events) {
				onlyLoose++
			}
		}
	}
	require.Positive(t, onlyLoose)
}

// The checks above take the ordered set's word for what its operations do.
func TestTheOrderedSetIsASortedList(t *testing.T) {
	spec, rng := abshist.OrderedSetSpec(cmp.Compare), rand.New(rand.NewPCG(1, 4))
	state, keys := spec.Init(), []int(nil)
	for range 3000 {
		op, k := recOrderedOps[rng.IntN(len(recOrderedOps))], rng.IntN(40)
		at, present := slices.BinarySearch(keys, k)
		var want recMaybe
		switch op {
		case abshist.Insert, abshist.Remove, abshist.Contains:
			want.OK = present != (op == abshist.Insert)
		default:
			switch {
			case op == abshist.Min, op == abshist.PopMin, op == abshist.PopMinUpTo:
				at = 0
			case op == abshist.Max, op == abshist.PopMax:
				at = len(keys) - 1
			case op == abshist.Floor && !present, op == abshist.Lower:
				at--
			case op == abshist.Higher && present:
				at++
			}
			if at >= 0 && at < len(keys) && (op != abshist.PopMinUpTo || keys[at] <= k) {
				want = abshist.Some(keys[at])
			}
		}
		if want.OK && op == abshist.Insert {
			keys = slices.Insert(keys, at, k)
		} else if want.OK && (op == abshist.Remove || op == abshist.PopMin || op == abshist.PopMax || op == abshist.PopMinUpTo) {
			keys = slices.Delete(keys, at, at+1)
		}
		var got recMaybe
		state, got, _ = spec.Apply(state, op, k)
		require.Equal(t, want, got, "%s(%d)", op, k)
	}
	rebuilt := spec.Init()
	for _, k := range keys {
		require.False(t, spec.Equal(state, rebuilt))
		rebuilt, _, _ = spec.Apply(rebuilt, abshist.Insert, k)
	}
	require.True(t, spec.Equal(state, rebuilt))
	require.Equal(t, spec.Hash(state), spec.Hash(rebuilt))
}

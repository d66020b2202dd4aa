package abshist_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// A recList is a queue or a stack.
type recList struct {
	abshist.Spec[[]int, int, recMaybe]
	add, take abshist.Op
}

var recLists = []recList{
	{abshist.QueueSpec[int](), abshist.Enqueue, abshist.Dequeue},
	{abshist.StackSpec[int](), abshist.Push, abshist.Pop},
}

// recLoopIndex stands for a number of values: each client adds 1, 2, 3 and so on.
const recLoopIndex = -1

// simulate returns a legal history with so many different values.
func (l recList) simulate(rng *rand.Rand, values, n, clients int, crash float64) *recQueueHistory {
	h := recSimulate(rng, l.Spec, recListCalls(l.add, l.take, max(values, 0)), n, clients, crash)
	if values != recLoopIndex {
		return h
	}
	index, added := map[int]int{}, make([]int, clients)
	for _, e := range h.Events {
		if e.Op == l.add {
			added[e.Client]++
			index[e.Arg] = added[e.Client]
		}
	}
	for i := range h.Events {
		e := &h.Events[i]
		e.Arg, e.Result.Value = index[e.Arg], index[e.Result.Value]
	}
	return h
}

// recEachRepeating runs f for each list and each usual way to repeat values.
func recEachRepeating[T interface{ Run(string, func(T)) bool }](t T, f func(t T, l recList, values int)) {
	for _, l := range recLists {
		for _, values := range []int{recLoopIndex, 10, 100} {
			name := fmt.Sprintf("%s/values=%d", l.Name(), values)
			if values == recLoopIndex {
				name = l.Name() + "/loop-index"
			}
			t.Run(name, func(t T) { f(t, l, values) })
		}
	}
}

func TestLongHistoriesWithRepeatsPass(t *testing.T) {
	recEachRepeating(t, func(t *testing.T, l recList, values int) {
		for seed := range effort.Scale[uint64](5, 25) {
			h := l.simulate(rand.New(rand.NewPCG(seed, 7)), values, 2000, 4, 0)
			witness, err := abshist.CheckSome(t.Context(), l.Spec, h, 0)
			require.NoError(t, err, "seed %d", seed)
			require.NoError(t, recReplay(l.Spec, h, witness), "seed %d", seed)
		}
	})
}

func TestRepeatsInAQueueThatReachesItsBoundPass(t *testing.T) {
	for _, values := range []int{1, 10, 100} {
		h := recAccept(t, abshist.BoundedQueueSpec[int](16), recQueueCalls(values), 2000, 8, 0, 0)
		require.True(t, slices.ContainsFunc(h.Events, func(e recQueueEvent) bool { return e.Op == abshist.Enqueue && e.Result.OK }), "none was refused")
	}
}

// Each fault comes after a legal history, and uses values that it is full of.
func TestAPlainViolationAmongRepeatsIsFound(t *testing.T) {
	recEachRepeating(t, func(t *testing.T, l recList, values int) {
		for seed := range effort.Scale[uint64](3, 10) {
			h := l.simulate(rand.New(rand.NewPCG(seed, 8)), values, 2000, 4, 0)
			witness, err := abshist.CheckSome(t.Context(), l.Spec, h, 0)
			require.NoError(t, err)
			state := l.Init()
			for _, id := range witness {
				state, _ = recStep(l.Spec, state, h.Events[id-1])
			}
			call := func(op abshist.Op, arg int) {
				var result recMaybe
				state, result, _ = l.Apply(state, op, arg)
				h.Complete(h.Start(0, op, arg), result)
			}
			for len(state) > 0 {
				call(l.take, 0)
			}
			call(l.add, 1)
			call(l.add, 2)
			call(l.take, 0)
			call(l.take, 0)
			switch a, b := &h.Events[len(h.Events)-2], &h.Events[len(h.Events)-1]; seed % 3 {
			case 0:
				a.Result, b.Result = b.Result, a.Result
			case 1:
				b.Result = a.Result
			default:
				b.Result = recMaybe{}
			}
			_, err = abshist.CheckSome(t.Context(), l.Spec, h, 0)
			require.ErrorAs(t, err, new(*abshist.Violation), "seed %d", seed)
		}
	})
}

// recUntil returns the history as it stood when a call had ended.
func recUntil(h *recQueueHistory, tick uint64) *recQueueHistory {
	sofar := &recQueueHistory{Events: slices.DeleteFunc(slices.Clone(h.Events), func(e recQueueEvent) bool { return e.Start > tick })}
	for i := range sofar.Events {
		if e := &sofar.Events[i]; e.End > tick {
			e.End, e.Result = 0, recMaybe{}
		}
	}
	return sofar
}

// Few values, and calls of very different lengths, leave the most to the guess and to the search.
func TestCheckSomeAgreesOnRepeats(t *testing.T) {
	lists := map[string]recList{"queue": recLists[0], "stack": recLists[1], "bounded": {abshist.BoundedQueueSpec[int](2), abshist.Enqueue, abshist.Dequeue}}
	for name, l := range lists {
		t.Run(name, func(t *testing.T) {
			rounds, violations, expectations := scaled(4**recRounds), 0, 0
			for seed := range rounds {
				rng := rand.New(rand.NewPCG(uint64(seed), 9))
				h := l.simulate(rng, 1+rng.IntN(4), 3+rng.IntN(14), 1+rng.IntN(3), []float64{0, 0, 0.08}[rng.IntN(3)])
				for i := range h.Events {
					e := &h.Events[i]
					if e.Start += 20 - uint64(rng.IntN(1+rng.IntN(2)*8)); e.Completed() {
						e.End += 20 + uint64(rng.IntN(1+rng.IntN(2)*8))
					}
				}
				recDisturb(rng, h)
				about := fmt.Sprintf("seed %d", seed)
				v := recCheck(t, l.Spec, h, about)
				require.Equal(t, recCheck(t, recOwn(l.Spec), h, about) == nil, v == nil, "%s: the plain search differs on %v", about, h.Events)
				if len(h.Events) <= 8 {
					require.Equal(t, recBruteForce(l.Spec, nil, h.Events), v == nil, "%s: brute force differs on %v", about, h.Events)
				}
				if v == nil {
					continue
				}
				violations++
				if v.Expected == "" || len(v.Events) == len(h.Events) {
					continue
				}
				expectations++
				culprit := v.Linearization[len(v.Linearization)-1]
				mended := recUntil(h, culprit.End)
				due, err := strconv.Atoi(strings.Replace(v.Expected, "full", culprit.Arg, 1)) // a refusal returns its argument
				mended.Events[slices.IndexFunc(mended.Events, func(e recQueueEvent) bool { return e.ID == culprit.ID })].Result = recMaybe{Value: due, OK: err == nil}
				require.Nil(t, recCheck(t, recOwn(l.Spec), mended, about), "%s: the expectation is false of %v\n%v", about, h.Events, v)
			}
			require.Greater(t, violations, rounds/10)
			require.Less(t, violations, rounds*9/10)
			require.Greater(t, expectations, rounds/100)
		})
	}
}

func TestAReportExpectsOnlyWhatTheWholeHistoryAllows(t *testing.T) {
	var h recQueueHistory
	h.Complete(h.Start(0, abshist.Push, 1), recMaybe{})
	h.Complete(h.Start(0, abshist.Pop, 0), abshist.Some(2))
	v := recCheck(t, abshist.StackSpec[int](), &h, "")
	require.Equal(t, []abshist.EventID{2}, recIDs(v.Events), "among these the stack is empty")
	require.Equal(t, []string{"", "2"}, []string{v.Expected, v.Actual})
	require.NotContains(t, v.Error(), "expected")
}

// An operation is five histories of 4 clients.
func BenchmarkCheckSomeRepeats(b *testing.B) {
	recEachRepeating(b, func(b *testing.B, l recList, values int) {
		for _, n := range []int{2000, 20_000} {
			b.Run(fmt.Sprintf("events=%d", n), func(b *testing.B) {
				var histories []*recQueueHistory
				for seed := range uint64(5) {
					histories = append(histories, l.simulate(rand.New(rand.NewPCG(seed, 7)), values, n, 4, 0))
				}
				unknown := 0
				for b.Loop() {
					for _, h := range histories {
						if _, err := abshist.CheckSome(b.Context(), l.Spec, h, 0); errors.Is(err, abshist.ErrUnknown) {
							unknown++
						} else {
							require.NoError(b, err)
						}
					}
				}
				b.ReportMetric(float64(unknown)/float64(b.N), "unknown/op")
			})
		}
	})
}

package conformance

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// An input above 0 enqueues itself. An input of 0 dequeues, with the output 0 for empty.
var queueModel = porcupine.Model{
	Init:  func() any { return []int(nil) },
	Equal: func(a, b any) bool { return slices.Equal(a.([]int), b.([]int)) },
	Step: func(state, input, output any) (bool, any) {
		vs := state.([]int)
		switch {
		case input != 0:
			return true, append(slices.Clip(vs), input.(int))
		case len(vs) == 0:
			return output == 0, vs
		default:
			return output == vs[0], vs[1:]
		}
	},
}

// record keeps the queue short, so that empty results are common and Porcupine is quick.
func record(t *testing.T, k subject.Kind, seed uint64) (history []porcupine.Operation) {
	const clients, each = 3, 1000
	q := subject.New[int](k)
	var clock, started atomic.Int64
	var mu sync.Mutex
	var wg sync.WaitGroup
	for client := range clients {
		wg.Go(func() {
			rng, in := rand.New(rand.NewPCG(seed, uint64(client))), subject.InletOf(k, q)
			ops, ahead := make([]porcupine.Operation, each), 0
			for started.Add(1); started.Load() < 2; { // so that at least two start together
				runtime.Gosched()
			}
			for i := range ops {
				input, output, call := 0, 0, clock.Add(1)
				if ahead < 2 && rng.IntN(2) == 0 {
					input, ahead = 1+client*each+i, ahead+1
					fill(t, in, input)
				} else {
					output, _ = q.TryDequeue()
					ahead = max(ahead-1, 0)
				}
				ops[i] = porcupine.Operation{ClientId: client, Input: input, Output: output, Call: call, Return: clock.Add(1)}
			}
			mu.Lock()
			defer mu.Unlock()
			history = append(history, ops...)
		})
	}
	wg.Wait()
	return history
}

// Porcupine gets the runs in which calls overlapped. On a busy machine most have none.
func TestPorcupineAcceptsRecordedRuns(t *testing.T) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		empties, overlapping := 0, 0
		for seed := uint64(0); seed < uint64(scaled(300)) && overlapping < scaled(5000); seed++ {
			history, before := record(t, k, seed), overlapping
			for _, op := range history {
				if op.Input == 0 && op.Output == 0 {
					empties++
				}
				if op.Return > op.Call+1 {
					overlapping++
				}
			}
			if seed == 0 || overlapping > before {
				require.True(t, porcupine.CheckOperations(queueModel, history), "seed %d", seed)
			}
		}
		t.Log(overlapping, "operations overlapped another")
		assert.Positive(t, empties)
	})
}

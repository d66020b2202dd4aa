package abshist_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func recBenchScale[S, A any, R comparable](b *testing.B, spec abshist.Spec[S, A, R], calls func() func(*rand.Rand) (abshist.Op, A), crash float64) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprintf("%s/events=%d", spec.Name(), n), func(b *testing.B) {
			h := recSimulate(rand.New(rand.NewPCG(1, 5)), spec, calls(), n, 8, crash)
			b.ReportAllocs()
			for b.Loop() {
				_, err := abshist.CheckSome(b.Context(), spec, h, 0)
				require.NoError(b, err)
			}
		})
	}
}

func BenchmarkCheckSomeScale(b *testing.B) {
	recBenchScale(b, abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(0) }, 0.0001)
	recBenchScale(b, abshist.SetSpec[int](), func() recWorkload { return recSetCalls(1000) }, 0.0001)
	const onePercent = 0.005 // a call can be abandoned at two steps
	recBenchScale(b, abshist.StackSpec[int](), recCalls(0, recValue, abshist.Push, abshist.Pop), onePercent)
	recBenchScale(b, abshist.RegisterSpec[int](), recCalls(0, recValue, abshist.Write, abshist.Read), onePercent)
	recBenchScale(b, abshist.MapSpec[int, int](), recCalls(0, recMapArg(10), recMapOps...), onePercent)
}

// recBenchBeside times both checkers on the same ten linearizable histories of 4 clients. An
// operation is all ten. Either checker may give up on one, Porcupine after a second: then its time is
// a lower bound.
func recBenchBeside[S any, R comparable](b *testing.B, name string, spec abshist.Spec[S, int, R], calls func() recWorkload, n int) {
	var histories []*abshist.History[int, R]
	for seed := range 10 {
		histories = append(histories, recSimulate(rand.New(rand.NewPCG(uint64(seed), 6)), spec, calls(), n, 4, 0))
	}
	run := func(checker string, decides func(b *testing.B, i int) bool) {
		b.Run(fmt.Sprintf("%s/events=%d/%s", name, n, checker), func(b *testing.B) {
			unknown := 0
			for b.Loop() {
				for i := range histories {
					if !decides(b, i) {
						unknown++
					}
				}
			}
			b.ReportMetric(float64(unknown)/float64(b.N), "unknown/op")
		})
	}
	run("abshist", func(b *testing.B, i int) bool {
		_, err := abshist.CheckSome(b.Context(), spec, histories[i], 0)
		if err != nil {
			require.ErrorIs(b, err, abshist.ErrUnknown)
		}
		return err == nil
	})
	var model porcupine.Model
	ops := make([][]porcupine.Operation, len(histories))
	for i, h := range histories {
		model, ops[i] = recPorcupine(spec, h)
	}
	if spec.Name() == "set" {
		model.Partition = recPartition[int, R](func(key int) int { return key })
	}
	run("porcupine", func(b *testing.B, i int) bool {
		result := porcupine.CheckOperationsTimeout(model, ops[i], time.Second)
		require.NotEqual(b, porcupine.Illegal, result)
		return result == porcupine.Ok
	})
}

// recPartition lets Porcupine check a history key by key, as its users would.
func recPartition[A, R any](keyOf func(A) int) func([]porcupine.Operation) [][]porcupine.Operation {
	return func(ops []porcupine.Operation) (parts [][]porcupine.Operation) {
		for _, op := range ops {
			key := keyOf(op.Input.(*abshist.Event[A, R]).Arg)
			for len(parts) <= key {
				parts = append(parts, nil)
			}
			parts[key] = append(parts[key], op)
		}
		return parts
	}
}

func BenchmarkCheckSomeBesidePorcupine(b *testing.B) {
	for _, n := range []int{100, 400} {
		recBenchBeside(b, "queue", abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(0) }, n)
	}
	recBenchBeside(b, "queue-of-3-values", abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(3) }, 400)
	recBenchBeside(b, "set", abshist.SetSpec[int](), func() recWorkload { return recSetCalls(16) }, 10_000)
	recBenchBeside(b, "register", abshist.RegisterSpec[int](), func() recWorkload { return recListCalls(abshist.Write, abshist.Read, 5) }, 10_000)
}

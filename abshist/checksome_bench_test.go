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

func recBenchScale[S any, R comparable](b *testing.B, spec abshist.Spec[S, int, R], calls func() recWorkload) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprintf("%s/events=%d", spec.Name(), n), func(b *testing.B) {
			h := recSimulate(rand.New(rand.NewPCG(1, 5)), spec, calls(), n, 8, 0.0001)
			b.ReportAllocs()
			for b.Loop() {
				_, err := abshist.CheckSome(b.Context(), spec, h, 0)
				require.NoError(b, err)
			}
		})
	}
}

func BenchmarkCheckSomeScale(b *testing.B) {
	recBenchScale(b, abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(0) })
	recBenchScale(b, abshist.SetSpec[int](), func() recWorkload { return recSetCalls(1000) })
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
		model.Partition = recPartitionByKey[R]
	}
	run("porcupine", func(b *testing.B, i int) bool {
		result := porcupine.CheckOperationsTimeout(model, ops[i], time.Second)
		require.NotEqual(b, porcupine.Illegal, result)
		return result == porcupine.Ok
	})
}

// recPartitionByKey lets Porcupine check a set key by key, as its users would.
func recPartitionByKey[R any](ops []porcupine.Operation) (parts [][]porcupine.Operation) {
	for _, op := range ops {
		key := op.Input.(*abshist.Event[int, R]).Arg
		for len(parts) <= key {
			parts = append(parts, nil)
		}
		parts[key] = append(parts[key], op)
	}
	return parts
}

func BenchmarkCheckSomeBesidePorcupine(b *testing.B) {
	for _, n := range []int{100, 400} {
		recBenchBeside(b, "queue", abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(0) }, n)
	}
	recBenchBeside(b, "queue-of-3-values", abshist.QueueSpec[int](), func() recWorkload { return recQueueCalls(3) }, 400)
	recBenchBeside(b, "set", abshist.SetSpec[int](), func() recWorkload { return recSetCalls(16) }, 10_000)
	recBenchBeside(b, "register", abshist.RegisterSpec[int](), func() recWorkload { return recListCalls(abshist.Write, abshist.Read, 5) }, 10_000)
}

//go:build abshist

package conformance

import (
	"bytes"
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// A tally counts outcomes, by the words that a history has for them.
type tally map[string]int

func (t tally) enqueued(n int, err error) {
	t["enqueue"] += n
	t.refused("enqueue", err)
}

func (t tally) dequeued(n int, err error) {
	t["dequeue"] += n
	t.refused("dequeue", err)
}

func (t tally) refused(op string, err error) {
	if word, ok := map[error]string{errFull: " full", errClosed: " closed"}[err]; ok {
		t[op+word]++
	}
}

func oneIf(moved bool) int {
	if moved {
		return 1
	}
	return 0
}

// callAtRandom makes one call of any kind but Close. It enqueues a prefix of vs.
func (t tally) callAtRandom(ctx context.Context, rng *rand.Rand, q subject.Queue[int], in subject.Inlet[int], vs []int) {
	switch rng.IntN(9) {
	case 0:
		err := in.Enqueue(vs[0])
		t.enqueued(oneIf(err == nil), err)
	case 1:
		err := in.EnqueueWait(ctx, vs[0])
		t.enqueued(oneIf(err == nil), err)
	case 2:
		t.enqueued(in.EnqueueBatch(vs))
	case 3:
		t.enqueued(in.EnqueueBatchWait(ctx, vs))
	case 4:
		_, ok := q.TryDequeue()
		t.dequeued(oneIf(ok), nil)
	case 5, 6:
		_, err := q.Dequeue(ctx)
		t.dequeued(oneIf(err == nil), err)
	case 7:
		t.dequeued(q.DequeueBatch(ctx, vs))
	default:
		t["drained true"] += oneIf(q.Drained())
	}
}

// mixCalls has clients make random calls on a new queue, which is closed halfway. It returns what they
// saw, and the whole history as a file gives it back.
func mixCalls(t *testing.T, k subject.Kind, seed uint64, clients, calls int) (tally, *abshist.Trace) {
	m := abshist.NewMonitor(abshist.WithRecent(1<<20), abshist.OnCommit(func(abshist.Commitment) {
		if rand.IntN(3) == 0 {
			runtime.Gosched() // in mid-call
		}
	}))
	q := subject.New[int](k.WatchedBy(m))
	var begun atomic.Int64
	var all sync.WaitGroup
	tallies := make([]tally, clients)
	for c := range tallies {
		tallies[c] = tally{}
		all.Go(func() {
			rng, in := rand.New(rand.NewPCG(seed, uint64(c))), subject.InletOf(k, q)
			for range calls {
				n := int(begun.Add(1))
				if n > clients*calls*3/4 && rng.IntN(2) == 0 {
					q.Close()
					tallies[c]["close"]++
				}
				ctx, cancel := context.WithCancel(t.Context())
				go func() {
					for i := 0; i < 30 && ctx.Err() == nil; i++ {
						runtime.Gosched()
					}
					cancel()
				}()
				tallies[c].callAtRandom(ctx, rng, q, in, []int{3 * n, 3*n + 1, 3*n + 2}[rng.IntN(3):])
				cancel()
			}
		})
	}
	all.Wait()
	require.NoError(t, m.Err(), "seed %d", seed)

	seen := tally{}
	for _, own := range tallies {
		for outcome, n := range own {
			seen[outcome] += n
		}
	}
	var file bytes.Buffer
	_, err := m.Snapshot().WriteTo(&file)
	require.NoError(t, err)
	trace, err := abshist.ReadTrace("snapshot.json", &file)
	require.NoError(t, err)
	return seen, trace
}

func TestEveryOutcomeOfARandomMixIsAnEvent(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		total := tally{}
		for seed := range uint64(scaled(600)) {
			seen, trace := mixCalls(t, k.Bounded(int(seed%4)), seed, 2+int(seed%5), 8)
			events := tally{}
			for _, e := range trace.Events {
				require.True(t, e.Completed(), "seed %d: #%d", seed, e.ID)
				outcome := string(e.Op)
				if e.Result != "" && e.Result[0] > '9' { // a word, not a value
					outcome += " " + e.Result
				}
				events[outcome]++
				total[outcome]++
				if e.Site != "" || e.Op != abshist.Close { // an enqueue may complete a Close
					require.Contains(t, e.Site, "checked_stress_test.go:", "seed %d: #%d", seed, e.ID)
				}
			}
			for outcome, n := range seen {
				if outcome == "close" && events[outcome] == n+1 {
					continue
				}
				require.Equal(t, n, events[outcome], "seed %d: %s", seed, outcome)
			}

			// This walks the linearizations, and shares no code with the monitor's check.
			_, err := trace.Check(t.Context(), 0)
			require.NoError(t, err, "seed %d", seed)
		}
		assert.Len(t, total, 8, "%v", total)
	})
}

//go:build abshist

package abshist_test

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
	"github.com/commitpoint/commitpoint/optset"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// crowdedMonitor keeps every event, and yields in mid-call so that many calls overlap.
func crowdedMonitor() *abshist.Monitor {
	return abshist.NewMonitor(abshist.WithRecent(math.MaxInt), abshist.OnCommit(func(abshist.Commitment) { runtime.Gosched() }))
}

// snapshotsOf shares calls out among goroutines, and returns a snapshot from their midst and one from the end.
// Each call gets a number of its own.
func snapshotsOf(m *abshist.Monitor, goroutines, calls int, call func(rng *rand.Rand, n int)) []*abshist.Trace {
	var (
		running sync.WaitGroup
		midway  *abshist.Trace
		start   = make(chan struct{})
	)
	for g := range goroutines {
		running.Go(func() {
			rng, each := rand.New(rand.NewPCG(uint64(g), 11)), calls/goroutines
			<-start
			for k := range each {
				if call(rng, g*each+k); g == 0 && k == each/2 {
					midway = m.Snapshot()
				}
			}
		})
	}
	close(start)
	running.Wait()
	return []*abshist.Trace{midway, m.Snapshot()}
}

// requireLegalFiles saves, checks and draws snapshots, and returns the last as read.
func requireLegalFiles(t *testing.T, snapshots []*abshist.Trace) (read *abshist.Trace) {
	t.Helper()
	for _, snapshot := range snapshots {
		read = recRead(t, recWrite(t, snapshot))
		require.Equal(t, snapshot.Events, read.Events)
		_, err := read.Check(t.Context(), 0)
		require.NoError(t, err)
	}
	require.NoError(t, view.HTML(io.Discard, read))
	return read
}

type boundedQueue interface {
	Enqueue(v int) error
	EnqueueWait(ctx context.Context, v int) error
	EnqueueBatch(vs []int) (int, error)
	TryDequeue() (int, bool)
	DequeueBatch(ctx context.Context, buf []int) (int, error)
	Close()
}

var boundedQueues = map[string]func(m *abshist.Monitor, capacity int) boundedQueue{
	"hwqueue": func(m *abshist.Monitor, capacity int) boundedQueue {
		return hwqueue.New[int](hwqueue.WithMonitor(m), hwqueue.WithCapacity(capacity))
	},
	"tsqueue": func(m *abshist.Monitor, capacity int) boundedQueue {
		return tsqueue.New[int](tsqueue.WithMonitor(m), tsqueue.WithCapacity(capacity))
	},
}

func TestSnapshotsOfAContendedBoundedQueuePass(t *testing.T) {
	for name, newQueue := range boundedQueues {
		for _, capacity := range []int{1, 4, 64} {
			for _, goroutines := range effort.Scale([]int{64}, []int{4, 16, 64, 256}) {
				t.Run(fmt.Sprintf("%s/capacity=%d/goroutines=%d", name, capacity, goroutines), func(t *testing.T) {
					m, calls := crowdedMonitor(), effort.Scale(1500, 30_000)
					q := newQueue(m, capacity)
					read := requireLegalFiles(t, snapshotsOf(m, goroutines, calls, func(rng *rand.Rand, n int) {
						ctx, cancel := context.WithTimeout(t.Context(), 200*time.Microsecond)
						defer cancel()
						switch kind := rng.IntN(10); {
						case n == calls/goroutines-1 && capacity == 4:
							q.Close()
						case kind < 2:
							q.TryDequeue()
						case kind == 2:
							_, _ = q.DequeueBatch(ctx, make([]int, 3))
						case kind == 3:
							_, _ = q.EnqueueBatch([]int{n, n, -n})
						case kind == 4:
							_ = q.EnqueueWait(ctx, n)
						default:
							_ = q.Enqueue(n)
						}
					}))
					require.Equal(t, fmt.Sprint("capacity ", capacity), read.Terms())

					refusal := slices.IndexFunc(read.Events, func(e abshist.TextEvent) bool { return e.Result == "full" })
					read.Events[refusal].Result = ""
					_, err := read.Check(t.Context(), 0)
					require.ErrorAs(t, err, new(*abshist.Violation), "one value too many")
				})
			}
		}
	}
}

func TestSnapshotsOfAnOrderedMapPass(t *testing.T) {
	for order, compare := range map[string]func(a, b int) int{"ascending": cmp.Compare[int], "descending": func(a, b int) int { return b - a }} {
		for _, goroutines := range effort.Scale([]int{8}, []int{4, 8, 16}) {
			t.Run(fmt.Sprintf("%s/goroutines=%d", order, goroutines), func(t *testing.T) {
				m := crowdedMonitor()
				entries := optset.NewMapFunc[int, string](compare, optset.WithMonitor(m))
				requireLegalFiles(t, snapshotsOf(m, goroutines, effort.Scale(1000, 10_000), func(rng *rand.Rand, n int) {
					k, v := rng.IntN(30), fmt.Sprintf("a, %d", n)
					calls := []func(){
						func() { entries.Store(k, v) }, func() { entries.Swap(k, v) }, func() { entries.LoadOrStore(k, v) },
						func() { entries.Update(k, func(string, bool) (string, bool) { return v, n%4 > 0 }) },
						func() { entries.Load(k) }, func() { entries.Delete(k) }, func() { entries.LoadAndDelete(k) },
						func() { entries.Min() }, func() { entries.Max() }, func() { entries.PopMin() }, func() { entries.PopMax() },
						func() { entries.Floor(k) }, func() { entries.Ceiling(k) }, func() { entries.Lower(k) }, func() { entries.Higher(k) },
						func() { entries.PopMinUpTo(k) },
					}
					calls[rng.IntN(len(calls))]()
				}))
			})
		}
	}
}

func TestSnapshotsOfASetWithStrictNeighboursPass(t *testing.T) {
	m := crowdedMonitor()
	set := optset.New[string](optset.WithMonitor(m))
	requireLegalFiles(t, snapshotsOf(m, 8, 1000, func(rng *rand.Rand, _ int) {
		k := []string{"", "empty", "9", "10", "a, b"}[rng.IntN(5)]
		[]func(){func() { set.Insert(k) }, func() { set.Lower(k) }, func() { set.Higher(k) }, func() { set.PopMinUpTo(k) }}[rng.IntN(4)]()
	}))
}

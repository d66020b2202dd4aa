package conformance

import (
	"context"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

type kilobyte [1024]byte

// A drained queue, with all that stalled goroutines pin, keeps less than this. The tests pass
// several times as much through it.
const pinLimit = 1 << 20

// passTraffic moves n values through q, a few at a time.
func passTraffic[T any](t *testing.T, q subject.Queue[T], n int) {
	var v T
	for range n / 4 {
		fill(t, q, v, v, v, v)
		if got := len(drain(q)); got < 4 {
			require.Failf(t, "values are held up", "%d of 4 arrived", got)
		}
	}
}

func TestANewQueueTakesAtMostTwoKiB(t *testing.T) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		queues, goroutines := make([]subject.Queue[kilobyte], 1000), runtime.NumGoroutine()
		before := weigh.Heap()
		for i := range queues {
			queues[i] = subject.New[kilobyte](k.Bounded(i % 2 << 20))
		}
		each := (weigh.Heap() - before) / len(queues)
		t.Log(each, "bytes")
		if !abshist.Enabled { // a monitor comes on top
			assert.LessOrEqual(t, each, 2048)
		}
		assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
		runtime.KeepAlive(queues)
	})
}

func TestADequeuedValueIsCollectableAtOnce(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		q := subject.New[*kilobyte](k)
		in := subject.InletOf(k, q)
		var refs []weak.Pointer[kilobyte]
		for range 4 {
			v := new(kilobyte)
			refs = append(refs, weak.Make(v))
			fill(t, in, v)
		}
		q.TryDequeue()
		_, err := q.DequeueBatch(t.Context(), make([]*kilobyte, 2))
		require.NoError(t, err)
		runtime.GC()
		for i, ref := range refs {
			assert.Equal(t, i == 3, ref.Value() != nil, "value %d", i)
		}
		assert.Equal(t, 1, q.Len())

		// Now the queue is abandoned, unclosed and with a value in it.
		runtime.GC()
		assert.Nil(t, refs[3].Value())
	})
}

func TestMemoryReturnsAfterABurst(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		q, before := subject.New[kilobyte](k), weigh.Heap()
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() { fill(t, q, make([]kilobyte, 2000)...) })
		}
		wg.Wait()
		require.Greater(t, weigh.Heap()-before, 10*pinLimit)
		require.Len(t, drain(q), 16_000)
		assert.Less(t, weigh.Heap()-before, pinLimit)
		runtime.KeepAlive(q)
	})
}

// idleBytes returns what each of many queues keeps alive after use.
func idleBytes[T any](k subject.Kind, use func(subject.Queue[T])) int {
	queues, before := make([]subject.Queue[T], 32), weigh.Heap()
	for i := range queues {
		queues[i] = subject.New[T](k)
		use(queues[i])
	}
	defer runtime.KeepAlive(queues)
	return (weigh.Heap() - before) / len(queues)
}

func skipIfChecked(t *testing.T) {
	if abshist.Enabled {
		t.Skip("the monitor allocates its events")
	}
}

func TestMemoryFollowsOccupancyAndNotAge(t *testing.T) {
	skipIfChecked(t)
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for capacity, most := range map[int]int{4: 8 << 10, 0: 16 << 10} {
			assert.LessOrEqual(t, idleBytes(k.Bounded(capacity), func(q subject.Queue[[96]byte]) {
				in := subject.InletOf(k, q)
				for range 5000 {
					fill(t, in, [96]byte{})
					q.TryDequeue()
				}
			}), most, "capacity %d", capacity)
		}
	})
}

// The peak comes with the first value of a segment, while the last segment is still there.
func TestAQueueThatHoldsOneValueStaysSmallAtItsPeak(t *testing.T) {
	skipIfChecked(t)
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		for capacity, most := range map[int]int{4: 8 << 10, 0: 16 << 10} {
			synctest.Test(t, func(t *testing.T) {
				queues, before := make([]subject.Queue[[96]byte], 64), weigh.Heap()
				for i := range queues {
					q := subject.New[[96]byte](k.Bounded(capacity))
					results := park(t, 20, func(int) error { _, err := q.Dequeue(context.Background()); return err })
					fill(t, q, make([][96]byte, 20)...)
					released(t, results, 20, nil)
					for range 200 {
						fill(t, q, [96]byte{})
						q.TryDequeue()
					}
					queues[i] = q
				}
				for range 45 { // more values than a segment has
					for _, q := range queues {
						fill(t, q, [96]byte{})
					}
					assert.LessOrEqual(t, (weigh.Heap()-before)/len(queues), most, "capacity %d", capacity)
					for _, q := range queues {
						q.TryDequeue()
					}
				}
			})
		}
	})
}

func TestADrainedQueueKeepsOneSegment(t *testing.T) {
	skipIfChecked(t)
	const slack = 12 << 10 // the queue itself, and the allocator's rounding
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		assert.Less(t, idleBytes(k, func(q subject.Queue[kilobyte]) {
			fill(t, q, make([]kilobyte, 300)...)
			drain(q)
			for range 35 { // into the next segment, without a run
				fill(t, q, kilobyte{})
				q.TryDequeue()
			}
		}), 32<<10+slack)
		assert.Less(t, idleBytes(k, func(q subject.Queue[[64 << 10]byte]) {
			_, err := q.EnqueueBatch(make([][64 << 10]byte, 10))
			require.NoError(t, err)
			drain(q)
		}), 64<<10+slack)
	})
}

func TestRacingProducersAllocateLittleMoreThanTheyMove(t *testing.T) {
	skipIfChecked(t)
	const producers, each = 8, 5000
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		q := subject.New[kilobyte](k.Bounded(1024))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		var wg sync.WaitGroup
		for range producers {
			wg.Go(func() {
				for range each {
					_ = q.EnqueueWait(t.Context(), kilobyte{})
				}
			})
		}
		for range producers * each {
			_, _ = q.Dequeue(t.Context())
		}
		wg.Wait()
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(producers*each*1024*3/2))
	})
}

func TestForgottenProducersPinLittle(t *testing.T) {
	k := subject.BothInlets[2]
	q, before := subject.New[kilobyte](k), weigh.Heap()
	kept := subject.InletOf(k, q)
	fill(t, kept, kilobyte{})
	for range 1000 {
		fill(t, subject.InletOf(k, q), kilobyte{})
	}
	passTraffic(t, q, 5000)
	assert.Less(t, weigh.Heap()-before, pinLimit)
	fill(t, kept, kilobyte{7})
	assert.Equal(t, []kilobyte{{7}}, drain(q), "a Producer whose pool was dropped still works")
}

func TestOperationsDoNotAllocate(t *testing.T) {
	skipIfChecked(t)
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		q, buf, ctx := subject.New[int](k), upTo(4), t.Context()
		in := subject.InletOf(k, q)
		perThousandValues := testing.AllocsPerRun(20, func() {
			for v := range 200 {
				_ = in.EnqueueWait(ctx, v)
				_, _ = in.EnqueueBatch(buf)
				_, _ = q.Dequeue(ctx)
				_, _ = q.DequeueBatch(ctx, buf)
				q.TryDequeue()
			}
		})
		assert.LessOrEqual(t, perThousandValues, 18.0, "only segments")
	})
}

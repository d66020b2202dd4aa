package tsqueue

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/timestamp"
)

func poolsOf(q *Queue[int]) []*pool[int] { return q.core.list.Load().pools }

func passThrough(t *testing.T, q *Queue[int], n int) {
	for v := range n {
		require.NoError(t, q.Enqueue(v))
	}
	require.Equal(t, n, q.Len())
	for want := range n {
		v, ok := q.TryDequeue()
		require.True(t, ok)
		require.Equal(t, want, v)
	}
}

func TestAReleasedPoolIsUsedAgain(t *testing.T) {
	q := New[int]()
	for v := range 100 {
		p := q.NewProducer()
		require.NoError(t, p.Enqueue(v))
		p.Release()
		p.Release()
	}
	assert.Len(t, poolsOf(q), 1)
	assert.Equal(t, 100, q.Len())
}

func TestProducersHaveAPoolForEachOfGOMAXPROCS(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for procs, want := range map[int]int{1: 8, 12: 12} {
		runtime.GOMAXPROCS(procs)
		q := New[int]()
		for v := range 128 {
			require.NoError(t, q.NewProducer().Enqueue(v))
		}
		assert.Len(t, poolsOf(q), want+1, "one is for the rest to share")
	}
}

func TestCountsAndTimestampsPassThirtyTwoBits(t *testing.T) {
	const start = math.MaxUint32 - 50
	now := uint64(start)
	q := New[int](WithClock(clockFunc(func() timestamp.Timestamp {
		now++
		return timestamp.Timestamp{Start: now, End: now}
	})))
	passThrough(t, q, 1)
	if !abshist.Enabled { // the ghost code would see the jump
		p := poolsOf(q)[0]
		p.tail.base += start
		p.top.Add(start * countUnit)
	}
	passThrough(t, q, 3000)
}

// A clock is called between the lease and the publication, so it can stall a release build there.
func TestAStalledProducerLosesItsPoolAndNotItsValue(t *testing.T) {
	var counter timestamp.FetchAddClock
	stalled, resume, done := make(chan struct{}), make(chan struct{}), make(chan error)
	q := New[int](WithClock(clockFunc(func() timestamp.Timestamp {
		ts := counter.Now()
		if ts.Start == 1 {
			close(stalled)
			<-resume
		}
		return ts
	})))
	go func() { done <- q.Enqueue(-1) }()
	<-stalled
	for range 3 * sweepEvery {
		passThrough(t, q, 1)
	}
	assert.Len(t, poolsOf(q), 1)

	close(resume)
	require.NoError(t, <-done)
	v, _ := q.TryDequeue()
	assert.Equal(t, -1, v)
}

// The clock lets dequeues run between each lease and its publication, until the pool is shut.
func TestSweepsCannotStarveAnEnqueue(t *testing.T) {
	for _, size := range []int{1, 100} {
		var clock interruptedClock
		q := New[int](WithClock(&clock))
		var got []int
		clock.interrupt = func() {
			require.Less(t, clock.calls, 4*size, "the enqueue starts over and over")
			clock.while(func() { require.NoError(t, q.Enqueue(-1)) }) // a second pool, so that scans count waste
			for range 3 * sweepEvery {
				if v, ok := q.TryDequeue(); ok && v >= 0 {
					got = append(got, v)
				}
			}
		}
		want := make([]int, size)
		for i := range want {
			want[i] = i
		}
		if size == 1 {
			require.NoError(t, q.Enqueue(0))
		} else {
			_, err := q.EnqueueBatch(want)
			require.NoError(t, err)
		}
		q.Close()
		assert.Equal(t, want, slices.AppendSeq(got, q.Consume(t.Context())))
	}
}

// An interruptedClock calls interrupt before it gives a timestamp.
type interruptedClock struct {
	timestamp.CASClock
	interrupt func()
	calls     int
}

func (c *interruptedClock) Now() timestamp.Timestamp {
	if c.interrupt != nil {
		c.calls++
		c.interrupt()
	}
	return c.CASClock.Now()
}

// while runs f without interruptions.
func (c *interruptedClock) while(f func()) {
	interrupt := c.interrupt
	c.interrupt = nil
	f()
	c.interrupt = interrupt
}

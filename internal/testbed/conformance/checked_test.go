//go:build abshist

package conformance

import (
	"bytes"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
	"github.com/commitpoint/commitpoint/timestamp"
)

func TestOperationsInterleaveUnderTheMonitor(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		held, resume, done := make(chan struct{}), make(chan struct{}), make(chan struct{})
		m := abshist.NewMonitor(abshist.OnCommit(func(c abshist.Commitment) {
			if c.Kind == abshist.CommitStart && c.Event.Arg == "1" {
				close(held)
				<-resume
			}
		}))
		q := subject.New[int](k.WatchedBy(m))
		go func() {
			defer close(done)
			fill(t, subject.InletOf(k, q), 1)
		}()
		<-held
		fill(t, q, 2)
		require.Equal(t, []int{2}, drain(q))

		during := m.Snapshot()
		assert.False(t, during.Events[0].Completed())
		assert.Contains(t, during.Events[0].Site, "helpers_test.go:", "the site is the application's call")
		require.NotEmpty(t, during.Edges)
		assert.Equal(t, [2]abshist.EventID{2, 1}, [2]abshist.EventID{during.Edges[0].From, during.Edges[0].To})

		close(resume)
		<-done
		assert.Equal(t, []int{1}, drain(q))
		assert.NoError(t, m.Err())
	})
}

func TestTheMonitorRetainsOnlyWhatIsLive(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		m := abshist.NewMonitor()
		q := subject.New[int](k.WatchedBy(m))
		passTraffic(t, q, 2000)
		before := weigh.Heap()
		passTraffic(t, q, 20_000)
		assert.Less(t, weigh.Heap()-before, 100<<10)
		assert.Less(t, m.Stats().Retained, 400)
		assert.EqualValues(t, 22_000*2+22_000/4, m.Stats().Events)
		assert.NoError(t, m.Err())
		runtime.KeepAlive(q)
	})
}

func TestTheMonitorKeepsNoCopyOfALargeValue(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		before, q := weigh.Heap(), subject.New[[8 << 10]byte](k)
		fill(t, q, make([][8 << 10]byte, 400)...)
		require.Len(t, drain(q), 400)
		assert.Less(t, weigh.Heap()-before, 200_000, "a segment, and the recent events")
		runtime.KeepAlive(q)
	})
}

func TestRefusalsAndClosingAreEventsAtTheirCallSites(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		m := abshist.NewMonitor()
		q := subject.New[int](k.Bounded(1).WatchedBy(m))
		in := subject.InletOf(k, q)
		_, _ = in.EnqueueBatch([]int{1, 2, 3})
		q.Close()
		_ = in.Enqueue(4)
		q.Drained()
		_, _ = q.Dequeue(t.Context())
		_, _ = q.Dequeue(t.Context())
		q.Drained()
		q.Close()

		var file bytes.Buffer
		_, err := m.Snapshot().WriteTo(&file)
		require.NoError(t, err)
		trace, err := abshist.ReadTrace("snapshot.json", &file)
		require.NoError(t, err)
		var events []string
		for _, e := range trace.Events {
			events = append(events, string(e.Op)+"("+e.Arg+")"+e.Result)
			assert.Contains(t, e.Site, "checked_test.go:")
		}
		assert.Equal(t, []string{
			"enqueue(1)", "enqueue(2)full", "close()", "enqueue(4)closed", "dequeue()1",
			"dequeue()empty", "dequeue()closed", "drained()true", "close()",
		}, events)
		_, err = trace.Check(t.Context(), 0)
		assert.NoError(t, err)
		assert.NoError(t, m.Err())
	})
}

func TestAHelpedCallKeepsItsOwnSite(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		synctest.Test(t, func(t *testing.T) {
			m := abshist.NewMonitor()
			q := subject.New[int](k.WatchedBy(m))
			go func() { _, _ = q.Dequeue(t.Context()) }()
			synctest.Wait()
			fill(t, q, 1)
			synctest.Wait()
			events := m.Snapshot().Events
			helped := events[len(events)-1]
			assert.Equal(t, "1", helped.Result)
			assert.Contains(t, helped.Site, "checked_test.go:")
		})
	})
}

func TestSharingAMonitorPanics(t *testing.T) {
	m := abshist.NewMonitor()
	subject.New[int](subject.BothQueues[0].WatchedBy(m))
	assert.Contains(t, panicOf(func() { subject.New[int](subject.BothQueues[1].WatchedBy(m)) }), "give each structure its own")
}

type stoppedClock struct{}

func (stoppedClock) Now() timestamp.Timestamp { return timestamp.Timestamp{Start: 5, End: 5} }

func TestAQueueWithoutAMonitorPanicsWithTheReport(t *testing.T) {
	q := subject.New[string](subject.Kind{Clock: func() timestamp.Clock { return stoppedClock{} }})
	fill(t, q, "first")
	defer func() {
		err, _ := recover().(error)
		assert.ErrorContains(t, err, "INV_ALG")
		assert.ErrorContains(t, err, `enqueue("second")`)
	}()
	fill(t, q, "second")
}

func TestSharingAProducerPanics(t *testing.T) {
	var shared subject.Inlet[int]
	var message string
	var nested atomic.Bool
	m := abshist.NewMonitor(abshist.OnCommit(func(abshist.Commitment) {
		if !nested.Swap(true) {
			done := make(chan string)
			go func() { done <- panicOf(func() { _ = shared.Enqueue(2) }) }()
			message = <-done
		}
	}))
	k := subject.BothInlets[2].WatchedBy(m)
	shared = subject.InletOf(k, subject.New[int](k))
	fill(t, shared, 1)
	assert.Contains(t, message, "used by two goroutines at once; give each its own")
}

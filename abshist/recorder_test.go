package abshist_test

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/commitpoint/commitpoint/abshist"
)

// A recLockedQueue is correct, and yields so that calls overlap.
type recLockedQueue struct {
	mu     sync.Mutex
	values []int
}

func (q *recLockedQueue) enqueue(v int) error {
	defer runtime.Gosched()
	q.mu.Lock()
	defer q.mu.Unlock()
	q.values = append(q.values, v)
	return nil
}

func (q *recLockedQueue) dequeue() (int, bool) {
	runtime.Gosched()
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.values) == 0 {
		return -1, false
	}
	v := q.values[0]
	q.values = q.values[1:]
	return v, true
}

func TestRecorderIsConsistentWhileCallsRun(t *testing.T) {
	const clients, calls = 4, 500
	var q recLockedQueue
	r := abshist.NewQueueRecorder[int]()
	var group errgroup.Group
	for client := range clients {
		group.Go(func() error {
			for i := range calls {
				if (i+client)%2 == 0 {
					r.Dequeue(client, q.dequeue)
				} else if err := r.Enqueue(client, client*calls+i, q.enqueue); err != nil {
					return err
				}
				if i%50 == 0 {
					if _, err := r.Check(t.Context()); err != nil {
						return err
					}
				}
			}
			return nil
		})
	}
	require.NoError(t, group.Wait())
	witness, err := r.Check(t.Context())
	require.NoError(t, err)
	require.Len(t, witness, clients*calls)
	require.NoError(t, recReplay(abshist.QueueSpec[int](), r.History(), witness))
}

func TestRecorderKeepsOverlapFailureAndPanic(t *testing.T) {
	r := abshist.NewQueueRecorder[string]()
	full := errors.New("full")
	require.Same(t, full, r.Enqueue(0, "refused", func(string) error { return full }))
	v, ok := r.Dequeue(1, func() (string, bool) {
		require.Panics(t, func() { _ = r.Enqueue(2, "empty", func(string) error { panic("lost") }) })
		return "empty", true
	})
	require.True(t, ok)
	require.Equal(t, "empty", v)
	require.Equal(t, []abshist.TextEvent{
		{ID: 1, Client: 1, Op: abshist.Dequeue, Result: `"empty"`, Start: 2, End: 4},
		{ID: 2, Client: 2, Op: abshist.Enqueue, Arg: `"empty"`, Start: 3},
	}, r.Trace().Events)

	path := t.TempDir() + "/history.jsonl"
	require.NoError(t, r.Trace().WriteFile(path))
	trace, err := abshist.ReadFile(path)
	require.NoError(t, err)
	witness, err := trace.Check(t.Context(), 0)
	require.NoError(t, err)
	require.Equal(t, []abshist.EventID{2, 1}, witness)
}

func TestRecorderMisuse(t *testing.T) {
	call := abshist.NewSetRecorder[int]().Start(0, abshist.Insert, 1)
	call.Complete(true)
	const ended = "abshist: this call has already ended; call Complete or Withdraw once for each Start"
	require.PanicsWithValue(t, ended, func() { call.Complete(true) })
	require.PanicsWithValue(t, ended, call.Withdraw)
	require.PanicsWithValue(t, "abshist: this Recorder has no specification; call NewRecorder, NewQueueRecorder or NewSetRecorder",
		func() { abshist.SetRecorder[int]{}.History() })
}

func neverReturns(entered, release chan struct{}) {
	close(entered)
	<-release
}

func TestRecorderCountsUncompletedCallsAndFailsOnAHang(t *testing.T) {
	r := abshist.NewQueueRecorder[int]()
	r.Start(0, abshist.Enqueue, 1).Withdraw()
	r.Start(0, abshist.Enqueue, 2).Complete(abshist.Maybe[int]{})
	entered, release := make(chan struct{}), make(chan struct{})
	var clients sync.WaitGroup
	clients.Go(func() { _ = r.Enqueue(7, 3, func(int) error { neverReturns(entered, release); return nil }) })
	<-entered
	require.Equal(t, 1, r.Uncompleted())

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	err := r.Wait(ended, func() { <-release })
	require.ErrorIs(t, err, context.Canceled)
	require.ErrorContains(t, err, "uncompleted calls: 1\n  client 7: #2 enqueue(3)\n")
	require.Regexp(t, `at .*recorder_test.go:\d+  abshist_test.neverReturns`, err.Error())

	close(release)
	require.NoError(t, r.Wait(t.Context(), clients.Wait))
	require.Zero(t, r.Uncompleted())
}

func TestBoundedRecorderChecksRefusals(t *testing.T) {
	r := abshist.NewBoundedQueueRecorder[int](1)
	answer := func(v int, err error) { require.Equal(t, err, r.Enqueue(0, v, func(int) error { return err })) }
	full := errors.New("full")
	answer(1, context.Canceled)
	answer(2, nil)
	answer(3, full)
	witness, err := r.Check(t.Context())
	require.NoError(t, err)
	require.Len(t, witness, 2)

	r.Dequeue(0, func() (int, bool) { return 2, true })
	answer(4, full)
	var violation *abshist.Violation
	_, err = r.Check(t.Context())
	require.ErrorAs(t, err, &violation)
}

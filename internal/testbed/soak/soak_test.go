package main

import (
	"context"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/optset"
)

// brief makes each round one stint of each worker, however fast the machine is.
var brief = settings{length: time.Nanosecond, seed: 1, patience: time.Minute}

func TestTheStructuresPass(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(&out, subjects, brief), out.String())
	assert.Regexp(t, `tsqueue, bounded +[1-9]\d{2,} values, each once and in order; heap \d+ KiB`, out.String())
	assert.Regexp(t, `optset +[1-9]\d{3,} operations`, out.String())
	assert.Contains(t, out.String(), "memory is flat")
}

// A faultyQueue is a sound queue with another EnqueueBatch.
type faultyQueue struct {
	fifo
	batch func(q fifo, vs []value) (int, error)
}

func (f faultyQueue) EnqueueBatch(vs []value) (int, error) { return f.batch(f.fifo, vs) }

func soakFaulty(s settings, batch func(q fifo, vs []value) (int, error)) error {
	return run(io.Discard, []subject{{"faulty", func(s settings) trial {
		return newQueueTrial(faultyQueue{hwqueue.New[value](), batch}, s)
	}}}, s)
}

// tamperOnce passes on every batch but one, which it reports as accepted after enqueueing what
// tamper makes of it.
func tamperOnce(tamper func([]value) []value) func(fifo, []value) (int, error) {
	var done atomic.Bool
	return func(q fifo, vs []value) (int, error) {
		if len(vs) < maxStint/2 || done.Swap(true) {
			return q.EnqueueBatch(vs)
		}
		_, err := q.EnqueueBatch(tamper(slices.Clone(vs)))
		return len(vs), err
	}
}

func TestOneLostValueFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // for the patience to run out at once
		s := brief
		s.patience = 10 * time.Millisecond
		err := soakFaulty(s, tamperOnce(func(vs []value) []value { return vs[1:] }))
		require.ErrorContains(t, err, "was accepted and never came out")
	})
}

func TestOneBadBatchFails(t *testing.T) {
	for want, tamper := range map[string]func([]value) []value{
		"came out twice":           func(vs []value) []value { return slices.Insert(vs, 0, vs[0]) },
		"came out damaged":         func(vs []value) []value { vs[0] = value{}; return vs },
		"came out after its value": func(vs []value) []value { slices.Reverse(vs); return vs },
	} {
		require.ErrorContains(t, soakFaulty(brief, tamperOnce(tamper)), want)
	}
}

func TestARefusalWithoutAReasonFails(t *testing.T) {
	for _, refusal := range []error{hwqueue.ErrFull, hwqueue.ErrClosed, context.Canceled} {
		err := soakFaulty(brief, func(fifo, []value) (int, error) { return 0, refusal })
		require.ErrorContains(t, err, "for no reason")
	}
}

func TestALeakFails(t *testing.T) {
	var mu sync.Mutex
	var leaked [][]byte
	err := soakFaulty(brief, func(q fifo, vs []value) (int, error) {
		mu.Lock()
		leaked = append(leaked, make([]byte, slack/4))
		mu.Unlock()
		return q.EnqueueBatch(vs)
	})
	require.ErrorContains(t, err, "memory is not flat")
}

func TestAStuckCallFailsWithItsStack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		err := soakFaulty(brief, func(fifo, []value) (int, error) {
			<-release
			return 0, io.EOF
		})
		require.ErrorContains(t, err, "stuck for")
		assert.ErrorContains(t, err, "faultyQueue.EnqueueBatch")
	})
}

func TestTheLedgerNoticesARefusedValueAndStopsAtItsWindow(t *testing.T) {
	l := newLedger(3)
	vs := l.next(2 * window)
	require.Len(t, vs, window)
	require.NoError(t, l.receive(vs[0]))
	require.EqualError(t, l.balance(), "value 0 of producer 3 was refused and came out")
	l.accepted++
	require.NoError(t, l.balance())
}

// A stickySet says once that it has removed a key, and keeps it.
type stickySet struct {
	orderedSet
	lied *atomic.Bool
}

func (s stickySet) Remove(k uint64) bool {
	return ownerOf(k) == 0 && !s.lied.Swap(true) || s.orderedSet.Remove(k)
}

func TestOneKeyThatOutlivesItsRemoveFails(t *testing.T) {
	_, err := soak(newSetTrial(stickySet{optset.New[uint64](), new(atomic.Bool)}, brief), brief)
	require.Error(t, err)
	assert.Regexp(t, `in the books|Contains|a range has`, err.Error())
}

func TestNoLength(t *testing.T) {
	require.ErrorContains(t, run(io.Discard, subjects, settings{}), "-for must be above zero")
}

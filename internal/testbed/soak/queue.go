package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/hwqueue"
	suite "github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

type (
	inlet = suite.Inlet[value]
	fifo  = suite.Queue[value]
)

const (
	producers = 6
	consumers = 4
	maxStint  = 128 // values
)

// A queueTrial's producers work in rounds. Its consumers work throughout, so they are parked when
// the heap is weighed, and a lost wake-up can leave a round's last values stranded.
type queueTrial struct {
	q         fifo
	patience  time.Duration
	producers [producers]producer
	consuming sync.WaitGroup
	closing   atomic.Bool // set before Close is called

	ctx  context.Context // ends at the first fault, which is its cause
	fail context.CancelCauseFunc
}

func newQueueTrial(q fifo, s settings) *queueTrial {
	t := &queueTrial{q: q, patience: s.patience}
	t.ctx, t.fail = context.WithCancelCause(context.Background())
	for i := range t.producers {
		t.producers[i] = producer{trial: t, random: s.random(i), ledger: newLedger(i)}
	}
	for i := range consumers {
		c := &consumer{trial: t, random: s.random(producers + i)}
		t.consuming.Go(func() { t.work(c.stint, func() bool { return !q.Drained() }) })
	}
	return t
}

// work runs a worker's stints while more holds and nobody has found a fault.
func (t *queueTrial) work(stint func() error, more func() bool) {
	if err := stints(stint, func() bool { return t.ctx.Err() == nil && more() }); err != nil {
		t.fail(err)
	}
}

// stintContext returns a context that is done already, or soon, or not while the trial is sound.
func (t *queueTrial) stintContext(random *rand.Rand) (context.Context, context.CancelFunc) {
	switch random.IntN(8) {
	case 0:
		return context.WithTimeout(t.ctx, 0)
	case 1, 2, 3:
		return context.WithTimeout(t.ctx, time.Duration(random.IntN(200))*time.Microsecond)
	}
	return context.WithCancel(t.ctx)
}

// checkWait judges the error of a call that can wait. expired is ctx's error from before the call.
func (t *queueTrial) checkWait(ctx context.Context, expired, err error) error {
	switch {
	case expired != nil && !errors.Is(err, expired):
		return fmt.Errorf("a call whose context was done returned %s", describe(err))
	case errors.Is(err, ctx.Err()):
		return nil
	}
	return t.checkError(err)
}

// checkError judges an error that is neither a context's nor that of a full queue.
func (t *queueTrial) checkError(err error) error {
	if err == nil || errors.Is(err, hwqueue.ErrClosed) && t.closing.Load() {
		return nil
	}
	return fmt.Errorf("a call returned %s for no reason", describe(err))
}

func describe(err error) string {
	if err == nil {
		return "no error"
	}
	return fmt.Sprintf("%q", err)
}

// produce returns once every producer has stopped.
func (t *queueTrial) produce(more func() bool) {
	var wg sync.WaitGroup
	for i := range t.producers {
		wg.Go(func() { t.work(t.producers[i].stint, more) })
	}
	wg.Wait()
}

// balance returns the first fault, or else what is wrong with the ledgers now.
func (t *queueTrial) balance() error {
	err := context.Cause(t.ctx)
	for i := 0; i < producers && err == nil; i++ {
		err = t.producers[i].ledger.balance()
	}
	return err
}

func (t *queueTrial) round(deadline time.Time) error {
	t.produce(func() bool { return time.Now().Before(deadline) })
	for rest := time.Now(); t.ctx.Err() == nil; time.Sleep(100 * time.Microsecond) {
		err := t.balance()
		if err == nil {
			break
		}
		if time.Since(rest) > t.patience {
			t.fail(fmt.Errorf("after %v, with Len at %d: %w", t.patience, t.q.Len(), err))
		}
	}
	return context.Cause(t.ctx)
}

// finish closes the queue under its producers.
func (t *queueTrial) finish() (string, error) {
	defer t.fail(nil)
	var stintsDone atomic.Int64
	var closed atomic.Bool
	t.produce(func() bool {
		if stintsDone.Add(1) == 2*producers {
			t.closing.Store(true)
			t.q.Close()
			closed.Store(true)
		}
		return !closed.Load()
	})
	t.consuming.Wait()
	if err := t.balance(); err != nil {
		return "", err
	}
	if err := t.q.Enqueue(value{}); !errors.Is(err, hwqueue.ErrClosed) {
		return "", fmt.Errorf("an Enqueue after Close returned %s", describe(err))
	}

	var values uint64
	for i := range t.producers {
		values += t.producers[i].ledger.accepted
	}
	return fmt.Sprintf("%d values, each once and in order", values), nil
}

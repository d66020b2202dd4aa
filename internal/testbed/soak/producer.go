package main

import (
	"errors"
	"math/rand/v2"
	"runtime"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A producer is one ordered source of values. Its stints run on a succession of goroutines, and
// through a succession of Producers, which a linearizable queue must keep in order all the same.
type producer struct {
	trial  *queueTrial
	random *rand.Rand
	ledger *ledger
	own    *tsqueue.Producer[value] // kept from an earlier stint, or nil
}

// stint offers some values in one way, until one is refused.
func (p *producer) stint() error {
	t, in := p.trial, p.inlet()
	ctx, cancel := t.stintContext(p.random)
	defer cancel()
	vs := p.ledger.next(1 + p.random.IntN(maxStint))
	if len(vs) == 0 {
		runtime.Gosched() // the window is full, and only consumers can open it
	}

	switch p.random.IntN(5) {
	case 0:
		n, err := in.EnqueueBatch(vs)
		p.ledger.accepted += uint64(n)
		return p.checkRefusal(err)
	case 1:
		for _, v := range vs {
			if err := in.Enqueue(v); err != nil {
				return p.checkRefusal(err)
			}
			p.ledger.accepted++
		}
	case 2:
		expired := ctx.Err()
		n, err := in.EnqueueBatchWait(ctx, vs)
		p.ledger.accepted += uint64(n)
		return t.checkWait(ctx, expired, err)
	case 3:
		select {
		case <-ctx.Done():
		case <-t.q.Room():
			n, err := in.EnqueueBatch(vs)
			p.ledger.accepted += uint64(n)
			return p.checkRefusal(err)
		}
	default:
		for _, v := range vs {
			expired := ctx.Err()
			if err := in.EnqueueWait(ctx, v); err != nil || expired != nil {
				return t.checkWait(ctx, expired, err)
			}
			p.ledger.accepted++
		}
	}
	return nil
}

// checkRefusal judges the error of an enqueue that does not wait.
func (p *producer) checkRefusal(err error) error {
	if errors.Is(err, hwqueue.ErrFull) && p.trial.q.Cap() > 0 {
		return nil
	}
	return p.trial.checkError(err)
}

// inlet returns the queue or a Producer, having kept, released or forgotten the last Producer.
func (p *producer) inlet() inlet {
	q, ok := p.trial.q.(*tsqueue.Queue[value])
	if !ok || p.random.IntN(2) == 0 {
		return p.trial.q
	}
	fate := p.random.IntN(4)
	if p.own != nil && fate == 0 {
		p.own.Release()
	}
	if p.own == nil || fate <= 1 {
		p.own = q.NewProducer()
	}
	return p.own
}

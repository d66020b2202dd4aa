package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/commitpoint/commitpoint/hwqueue"
)

// A consumer takes values in every way there is, and books them.
type consumer struct {
	trial  *queueTrial
	random *rand.Rand
	least  [producers]uint64 // of each producer, the least serial that it may still see
}

// stint takes up to n values in one way.
func (c *consumer) stint() error {
	q := c.trial.q
	if n := q.Len(); n < 0 || q.Cap() > 0 && n > q.Cap() {
		return fmt.Errorf("a queue of capacity %d has Len %d", q.Cap(), n)
	}
	ctx, cancel := c.trial.stintContext(c.random)
	defer cancel()
	ways := [...]func(ctx context.Context, n int) error{c.poll, c.dequeue, c.dequeueBatch, c.consume, c.selectReady}
	return ways[c.random.IntN(len(ways))](ctx, 1+c.random.IntN(maxStint))
}

func (c *consumer) poll(_ context.Context, n int) error {
	for range n {
		v, ok := c.trial.q.TryDequeue()
		if !ok {
			break
		}
		if err := c.receive(v); err != nil {
			return err
		}
	}
	return nil
}

func (c *consumer) dequeue(ctx context.Context, n int) error {
	for range n {
		expired := ctx.Err()
		v, err := c.trial.q.Dequeue(ctx)
		if err != nil || expired != nil {
			return c.checkWait(ctx, expired, err)
		}
		if err := c.receive(v); err != nil {
			return err
		}
	}
	return nil
}

func (c *consumer) dequeueBatch(ctx context.Context, n int) error {
	buf := make([]value, n)
	expired := ctx.Err()
	n, err := c.trial.q.DequeueBatch(ctx, buf)
	if err != nil || expired != nil {
		return c.checkWait(ctx, expired, err)
	}
	for _, v := range buf[:n] {
		if err := c.receive(v); err != nil {
			return err
		}
	}
	return nil
}

func (c *consumer) consume(ctx context.Context, n int) error {
	for v := range c.trial.q.Consume(ctx) {
		n--
		if err := c.receive(v); err != nil || n == 0 {
			return err
		}
	}
	return nil
}

func (c *consumer) selectReady(ctx context.Context, n int) error {
	for range n {
		select {
		case <-ctx.Done():
			return nil
		case <-c.trial.q.Ready():
			if err := c.poll(ctx, 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *consumer) checkWait(ctx context.Context, expired, err error) error {
	if errors.Is(err, hwqueue.ErrClosed) && !c.trial.q.Drained() {
		return errors.New("a dequeue returned ErrClosed, but the queue is not drained")
	}
	return c.trial.checkWait(ctx, expired, err)
}

func (c *consumer) receive(v value) error {
	if v.producer < 0 || v.producer >= producers || v.boxed == nil || *v.boxed != v.serial {
		return fmt.Errorf("%v came out damaged", v)
	}
	if err := c.trial.producers[v.producer].ledger.receive(v); err != nil {
		return err
	}
	if least := c.least[v.producer]; v.serial < least {
		return fmt.Errorf("%v came out after its value %d", v, least-1)
	}
	c.least[v.producer] = v.serial + 1
	return nil
}

package main

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/hwqueue"
)

var errBroken = errors.New("broken job")

// saturate submits 0, 1, 2 and so on until p pushes back, and returns how many went in. The channel
// gets the error that ends the submit that is left waiting.
func saturate(ctx context.Context, p *pool[int]) (int, <-chan error) {
	var accepted atomic.Int64
	refusal := make(chan error, 1)
	go func() {
		for {
			if err := p.submit(ctx, int(accepted.Load())); err != nil {
				refusal <- err
				return
			}
			accepted.Add(1)
		}
	}()
	synctest.Wait()
	return int(accepted.Load()), refusal
}

func TestShutDownRefusesNewJobsAndFinishesTheAccepted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		proceed := make(chan struct{})
		p := startPool(t.Context(), 2, 3, func(ctx context.Context, _ int) error {
			<-proceed
			return ctx.Err()
		})
		accepted, refusal := saturate(t.Context(), p)
		assert.Equal(t, 2+3, accepted, "one job for each worker, and the backlog")

		p.shutDown()
		require.ErrorIs(t, <-refusal, hwqueue.ErrClosed)
		close(proceed)
		result, err := p.wait()
		require.NoError(t, err)
		assert.Equal(t, outcome[int]{done: 5}, result)
	})
}

func TestAFailingJobCancelsTheRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		fail := make(chan struct{})
		p := startPool(t.Context(), 2, 3, func(ctx context.Context, job int) error {
			switch job {
			case 0:
				return nil
			case 1:
				<-fail
				return errBroken
			}
			<-ctx.Done()
			return ctx.Err()
		})
		_, refusal := saturate(t.Context(), p)
		close(fail)

		result, err := p.wait()
		require.ErrorIs(t, err, errBroken)
		require.ErrorIs(t, <-refusal, hwqueue.ErrClosed)
		assert.Equal(t, outcome[int]{done: 1, failed: []int{1}, cancelled: []int{2, 3, 4, 5}}, result)
	})
}

func TestEveryAcceptedJobIsAccountedForWhenAFailureRacesWithSubmits(t *testing.T) {
	const submitters = 4
	for healthy := range int64(100) {
		var started atomic.Int64
		var mu sync.Mutex
		var accepted, done []int
		note := func(list *[]int, job int) {
			mu.Lock()
			defer mu.Unlock()
			*list = append(*list, job)
		}
		p := startPool(t.Context(), 3, 8, func(_ context.Context, job int) error {
			if started.Add(1) == healthy+1 {
				return errBroken
			}
			note(&done, job)
			return nil
		})
		var wg sync.WaitGroup
		for first := range submitters {
			wg.Go(func() {
				for job := first; p.submit(t.Context(), job) == nil; job += submitters {
					note(&accepted, job)
				}
			})
		}
		result, err := p.wait()
		wg.Wait()
		require.ErrorIs(t, err, errBroken)
		require.Len(t, done, result.done)
		ended := slices.Concat(done, result.failed, result.cancelled)
		slices.Sort(accepted)
		slices.Sort(ended)
		require.Equal(t, accepted, ended)
	}
}

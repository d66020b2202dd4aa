package main

import (
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/commitpoint/commitpoint/hwqueue"
)

// A pool runs jobs on a fixed number of workers. Each job that submit accepts ends up in exactly
// one part of the outcome.
type pool[J any] struct {
	jobs    *hwqueue.Queue[J]
	workers *errgroup.Group

	mu      sync.Mutex // guards outcome while there are workers
	outcome outcome[J]
}

// An outcome says what became of the accepted jobs.
type outcome[J any] struct {
	done      int
	failed    []J
	cancelled []J // cut short or never started
}

// startPool starts workers that call do for each job. At most backlog jobs wait for a worker. The
// first error, or the end of ctx, cancels all other jobs.
func startPool[J any](ctx context.Context, workers, backlog int, do func(context.Context, J) error) *pool[J] {
	group, ctx := errgroup.WithContext(ctx)
	p := &pool[J]{jobs: hwqueue.New[J](hwqueue.WithCapacity(backlog)), workers: group}
	// Unlike a channel, a queue may be closed under its producers: they get ErrClosed.
	context.AfterFunc(ctx, p.shutDown)
	for range workers {
		group.Go(func() error {
			for job := range p.jobs.Consume(ctx) {
				err := do(ctx, job)
				p.record(ctx, job, err)
				if err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return p
}

func (p *pool[J]) record(ctx context.Context, job J, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case err == nil:
		p.outcome.done++
	case errors.Is(err, ctx.Err()):
		p.outcome.cancelled = append(p.outcome.cancelled, job)
	default:
		p.outcome.failed = append(p.outcome.failed, job)
	}
}

// submit waits for room in the backlog. It has accepted the job if, and only if, it returns nil.
func (p *pool[J]) submit(ctx context.Context, job J) error { return p.jobs.EnqueueWait(ctx, job) }

// shutDown refuses further jobs and lets the accepted ones finish. Anyone may call it at any time.
func (p *pool[J]) shutDown() { p.jobs.Close() }

// wait returns once the pool is shut down or cancelled and its workers have ended. The error is the
// one that cancelled it.
func (p *pool[J]) wait() (outcome[J], error) {
	err := p.workers.Wait()
	p.shutDown() // the AfterFunc may not have run yet, and draining makes room
	for job := range p.jobs.Consume(context.Background()) {
		p.outcome.cancelled = append(p.outcome.cancelled, job)
	}
	return p.outcome, err
}

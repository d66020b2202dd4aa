package tsqueue

import (
	"context"

	"github.com/commitpoint/commitpoint/internal/queue"
)

// A Producer enqueues into a pool of its own, as a thread does in the paper. That saves the lease
// of each plain enqueue, and producers share nothing but the clock.
//
// Only one goroutine at a time may use a Producer; under -tags abshist overlapping calls panic.
type Producer[T any] struct {
	guard  producerGuard
	shell  *queue.Shell[T]
	writer *tenant[T] // nil once released
}

// A tenant is a queue.Writer that keeps its lease between calls.
type tenant[T any] struct {
	pools   *pools[T]
	tenancy tenancy[T]
}

func (t *tenant[T]) Put(call queue.Call[T], v T) bool { return t.pools.put(call, &t.tenancy, v) }

func (t *tenant[T]) PutAll(call queue.Call[T], vs []T) int {
	return t.pools.putAll(call, &t.tenancy, vs)
}

// NewProducer returns a Producer for q. Release it when done; one that is forgotten or idle loses
// its pool as dequeues pass, and costs the queue nothing after that.
func (q *Queue[T]) NewProducer() *Producer[T] {
	return &Producer[T]{shell: q.shell(), writer: &tenant[T]{pools: q.shell().Core().(*pools[T])}}
}

func (p *Producer[T]) enter() {
	if p != nil {
		p.guard.enter()
		if p.writer != nil {
			return
		}
		p.guard.leave()
	}
	panic("tsqueue: this Producer was released, or not made by NewProducer; call Queue.NewProducer for a new one")
}

// Enqueue is [Queue.Enqueue] into p's pool.
func (p *Producer[T]) Enqueue(v T) error {
	p.enter()
	err := p.shell.Enqueue(p.writer, queue.Caller(), v)
	p.guard.leave()
	return err
}

// EnqueueWait is [Queue.EnqueueWait] into p's pool.
func (p *Producer[T]) EnqueueWait(ctx context.Context, v T) error {
	p.enter()
	defer p.guard.leave()
	return p.shell.EnqueueWait(ctx, p.writer, queue.Caller(), v)
}

// EnqueueBatch is [Queue.EnqueueBatch] into p's pool.
func (p *Producer[T]) EnqueueBatch(vs []T) (int, error) {
	p.enter()
	defer p.guard.leave()
	return p.shell.EnqueueBatch(p.writer, queue.Caller(), vs)
}

// Release hands p's pool back to the queue. The values in it are still delivered. Releasing again
// does nothing; any other use of p panics.
func (p *Producer[T]) Release() {
	p.guard.enter()
	defer p.guard.leave()
	if p.writer != nil && p.writer.tenancy.pool != nil {
		p.writer.tenancy.pool.endLease()
	}
	p.shell, p.writer = nil, nil
}

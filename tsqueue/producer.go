package tsqueue

import (
	"context"

	"github.com/commitpoint/commitpoint/internal/queue"
)

// A Producer enqueues into a pool of its own, as a thread does in the paper. That saves the lease
// of each plain enqueue, and producers share nothing but the clock. A Producer that is often idle
// shares pools as plain enqueues do, and so does one that finds the queue with GOMAXPROCS pools, and
// at least 8.
//
// Only one goroutine at a time may use a Producer; under -tags abshist overlapping calls panic.
type Producer[T any] struct {
	tenant *tenant[T] // a pointer, so that a copy of a Producer is the same Producer
}

// A tenant is a writer that keeps its lease between calls.
type tenant[T any] struct {
	guard producerGuard
	shell *queue.Shell[T] // nil once released
	writer[T]
}

// NewProducer returns a Producer for q. Release it when done; one that is forgotten or idle loses
// its pool as dequeues pass, and costs the queue nothing after that.
func (q *Queue[T]) NewProducer() *Producer[T] {
	q.Cap() // panics with advice unless New made q
	return &Producer[T]{&tenant[T]{shell: q.shell(), writer: writer[T]{&q.core, newTenancy[T]()}}}
}

const deadProducer = "tsqueue: this Producer was released, or not made by NewProducer; call Queue.NewProducer for a new one"

// enter returns p's tenant, whose guard the caller must leave.
func (p *Producer[T]) enter() *tenant[T] {
	if p == nil || p.tenant == nil {
		panic(deadProducer)
	}
	p.tenant.guard.enter()
	return p.tenant
}

func (t *tenant[T]) queue() *queue.Shell[T] {
	if t.shell == nil {
		panic(deadProducer)
	}
	return t.shell
}

// Enqueue is [Queue.Enqueue] into p's pool.
func (p *Producer[T]) Enqueue(v T) error {
	t := p.enter()
	defer t.guard.leave()
	return t.queue().Enqueue(queue.NoWait, &t.writer, queue.Caller(), &v)
}

// EnqueueWait is [Queue.EnqueueWait] into p's pool.
func (p *Producer[T]) EnqueueWait(ctx context.Context, v T) error {
	t := p.enter()
	defer t.guard.leave()
	return t.queue().Enqueue(ctx, &t.writer, queue.Caller(), &v)
}

// EnqueueBatch is [Queue.EnqueueBatch] into p's pool.
func (p *Producer[T]) EnqueueBatch(vs []T) (int, error) {
	t := p.enter()
	defer t.guard.leave()
	return t.queue().EnqueueBatch(queue.NoWait, &t.writer, queue.Caller(), vs)
}

// EnqueueBatchWait is [Queue.EnqueueBatchWait] into p's pool.
func (p *Producer[T]) EnqueueBatchWait(ctx context.Context, vs []T) (int, error) {
	t := p.enter()
	defer t.guard.leave()
	return t.queue().EnqueueBatch(ctx, &t.writer, queue.Caller(), vs)
}

// Release hands p's pool back to the queue. The values in it are still delivered. Releasing again
// does nothing; any other use of p panics.
func (p *Producer[T]) Release() {
	t := p.enter()
	defer t.guard.leave()
	t.tenancy.end()
	t.shell, t.pools = nil, nil
}

package bench

import (
	"context"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A Carrier is what a [Program] passes its values through.
type Carrier string

// Carriers are the channel, and then the queues that are compared with it.
var Carriers = []Carrier{"channel", "hwqueue", "tsqueue"}

// A port is a bounded channel or queue. Each kind is one pointer, so that opening a port allocates
// only what the carrier itself does.
type port[T any] interface {
	send(ctx context.Context, v T)
	offer(v T) (taken bool)
	receive(ctx context.Context) (v T, open bool)
	close()
}

// A setting is how one run of a program passes its values.
type setting struct {
	carrier     Carrier
	ctx         context.Context
	cancellable bool
}

func open[T any](s setting, capacity int) port[T] {
	switch {
	case s.carrier == "hwqueue":
		return hwPort[T]{hwqueue.New[T](hwqueue.WithCapacity(capacity))}
	case s.carrier == "tsqueue":
		return tsPort[T]{tsqueue.New[T](tsqueue.WithCapacity(capacity))}
	case s.cancellable:
		return make(selectPort[T], capacity)
	default:
		return make(chanPort[T], capacity)
	}
}

type chanPort[T any] chan T

func (c chanPort[T]) send(_ context.Context, v T)       { c <- v }
func (c chanPort[T]) receive(context.Context) (T, bool) { v, ok := <-c; return v, ok }
func (c chanPort[T]) close()                            { close(c) }

func (c chanPort[T]) offer(v T) bool {
	select {
	case c <- v:
		return true
	default:
		return false
	}
}

type selectPort[T any] chan T

func (c selectPort[T]) send(ctx context.Context, v T) {
	select {
	case c <- v:
	case <-ctx.Done():
	}
}

func (c selectPort[T]) receive(ctx context.Context) (v T, ok bool) {
	select {
	case v, ok = <-c:
	case <-ctx.Done():
	}
	return v, ok
}

func (c selectPort[T]) offer(v T) bool { return chanPort[T](c).offer(v) }
func (c selectPort[T]) close()         { close(c) }

type hwPort[T any] struct{ q *hwqueue.Queue[T] }

func (p hwPort[T]) send(ctx context.Context, v T) { Must(0, p.q.EnqueueWait(ctx, v)) }
func (p hwPort[T]) offer(v T) bool                { return p.q.Enqueue(v) == nil }
func (p hwPort[T]) close()                        { p.q.Close() }

func (p hwPort[T]) receive(ctx context.Context) (T, bool) {
	v, err := p.q.Dequeue(ctx)
	return v, err == nil
}

type tsPort[T any] struct{ q *tsqueue.Queue[T] }

func (p tsPort[T]) send(ctx context.Context, v T) { Must(0, p.q.EnqueueWait(ctx, v)) }
func (p tsPort[T]) offer(v T) bool                { return p.q.Enqueue(v) == nil }
func (p tsPort[T]) close()                        { p.q.Close() }

func (p tsPort[T]) receive(ctx context.Context) (T, bool) {
	v, err := p.q.Dequeue(ctx)
	return v, err == nil
}

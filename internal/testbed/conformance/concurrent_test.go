package conformance

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// A parcel is written by its producer and read by its consumer with no synchronisation but the
// queue's, so the race detector checks that an enqueue happens before its dequeue.
type parcel struct{ producer, serial int }

// send enqueues up to n parcels in every way there is, and returns how many were accepted.
func send(ctx context.Context, in subject.Inlet[*parcel], producer, n int) (sent int) {
	for turn := 0; sent < n; turn++ {
		batch := make([]*parcel, min(n-sent, []int{1, 1, 1, 3, 1, 1, 70}[turn%7]))
		for i := range batch {
			batch[i] = &parcel{producer, sent + i}
		}
		var put int
		var err error
		if len(batch) > 1 {
			put, err = in.EnqueueBatch(batch)
		} else if err = in.EnqueueWait(ctx, batch[0]); err == nil {
			put = 1
		}
		if sent += put; errors.Is(err, errClosed) {
			break
		}
	}
	return sent
}

// receive dequeues in the consumer's own way until the queue is drained.
func receive(ctx context.Context, q subject.Queue[*parcel], consumer int, got func(*parcel)) {
	buf := make([]*parcel, 5)
	for !q.Drained() {
		switch consumer % 4 {
		case 0:
			for p := range q.Consume(ctx) {
				got(p)
			}
		case 1:
			n, _ := q.DequeueBatch(ctx, buf)
			for _, p := range buf[:n] {
				got(p)
			}
		case 2:
			<-q.Ready()
			if p, ok := q.TryDequeue(); ok {
				got(p)
			}
		case 3:
			brief, cancel := context.WithCancel(ctx)
			go cancel()
			if p, err := q.Dequeue(brief); err == nil {
				got(p)
			}
		}
	}
}

// exchange runs producers and consumers, closes the queue once closeAt parcels have arrived or all
// are sent, and asserts that each accepted parcel arrives once and in its producer's order.
func exchange(t *testing.T, k subject.Kind, producers, consumers, each, closeAt int) {
	q := subject.New[*parcel](k)
	sent, received := make([]int, producers), make([][]parcel, consumers)
	var arrived atomic.Int64
	var sending, receiving sync.WaitGroup
	for c := range consumers {
		receiving.Go(func() {
			receive(t.Context(), q, c, func(p *parcel) {
				received[c] = append(received[c], *p)
				if n := q.Len(); n < 0 || k.Capacity > 0 && n > k.Capacity {
					t.Errorf("Len is %d", n)
				}
				if arrived.Add(1) == int64(closeAt) {
					q.Close()
				}
			})
		})
	}
	for p := range producers {
		sending.Go(func() { sent[p] = send(t.Context(), subject.InletOf(k, q), p, each) })
	}
	sending.Wait()
	q.Close()
	receiving.Wait()

	serials := make([][]int, producers)
	for _, parcels := range received {
		next := make([]int, producers)
		for _, p := range parcels {
			if p.serial < next[p.producer] {
				require.Failf(t, "out of order", "%v came after serial %d", p, next[p.producer]-1)
			}
			next[p.producer], serials[p.producer] = p.serial+1, append(serials[p.producer], p.serial)
		}
	}
	for p := range producers {
		slices.Sort(serials[p])
		require.True(t, slices.Equal(upTo(sent[p]), serials[p]), "producer %d sent %d and %d arrived", p, sent[p], len(serials[p]))
		require.True(t, closeAt > 0 || sent[p] == each)
	}
	assert.Zero(t, q.Len())
}

func TestEveryValueArrivesOnceAndInOrder(t *testing.T) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		exchange(t, k, 1, 1, scaled(20_000), 0)
		exchange(t, k, 4, 4, scaled(10_000), 0)
		exchange(t, k, 32, 32, scaled(500), 0)
		exchange(t, k.Bounded(1), 4, 4, scaled(1000), 0)
		exchange(t, k.Bounded(100), 4, 4, scaled(5000), 0)
	})
}

func TestCloseCancellationAndEnqueuesMayRace(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for round := range scaled(200) {
			exchange(t, k.Bounded(round%3*8), 3, 4, 400, 1+round*7%200)
		}
	})
}

func TestAnyGOMAXPROCSWillDo(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for _, procs := range []int{1, 64} {
			t.Run(fmt.Sprint(procs), func(t *testing.T) {
				runtime.GOMAXPROCS(procs)
				exchange(t, k, 8, 8, scaled(2000), 0)
				exchange(t, k.Bounded(4), 8, 8, scaled(500), 0)
			})
		}
		t.Run("changing", func(t *testing.T) {
			var wg sync.WaitGroup
			wg.Go(func() {
				for i := range 30 {
					runtime.GOMAXPROCS(1 + i*5%9)
					runtime.Gosched()
				}
			})
			exchange(t, k, 8, 8, scaled(4000), 0)
			wg.Wait()
		})
	})
}

// Each side waits for the other, so one lost wake-up hangs the test.
func TestPingPongLosesNoWakeUp(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		ping, pong := subject.New[int](k), subject.New[int](k)
		go func() {
			for v := range ping.Consume(context.Background()) {
				fill(t, pong, v)
			}
		}()
		defer ping.Close()
		for v := range scaled(20_000) {
			fill(t, ping, v)
			got, ok := pong.TryDequeue()
			for ; !ok; got, ok = pong.TryDequeue() {
				<-pong.Ready()
			}
			require.Equal(t, v, got)
		}
	})
}

func TestRacingProducersFillTheCapacityExactly(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		q := subject.New[int](k.Bounded(1001))
		var accepted atomic.Int64
		var wg sync.WaitGroup
		for size := range 8 {
			wg.Go(func() {
				for in, err := subject.InletOf(k, q), error(nil); err == nil; {
					var n int
					n, err = in.EnqueueBatch(upTo(1 + size))
					accepted.Add(int64(n))
				}
			})
		}
		wg.Wait()
		assert.EqualValues(t, 1001, accepted.Load())
		assert.Len(t, drain(q), 1001)
	})
}

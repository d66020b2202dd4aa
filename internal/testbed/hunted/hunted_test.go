package hunted

import (
	"context"
	"flag"
	"fmt"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/optset"
	"github.com/commitpoint/commitpoint/tsqueue"
)

var (
	plans = flag.Int("plans", 24, "how many plans each hunt tries, or 0 for hunt's default effort")
	seed  = flag.Uint64("seed", 1, "the seed of each hunt")
)

func effort() []hunt.Option {
	switch {
	case *plans == 0:
		return []hunt.Option{hunt.WithSeed(*seed)}
	case testing.Short():
		return []hunt.Option{hunt.WithSeed(*seed), hunt.WithPlans(min(*plans, 10))}
	}
	return []hunt.Option{hunt.WithSeed(*seed), hunt.WithPlans(*plans)}
}

type queue interface {
	Enqueue(int) error
	EnqueueWait(context.Context, int) error
	TryDequeue() (int, bool)
	Dequeue(context.Context) (int, error)
}

func huntQueue(t *testing.T, unbounded func() queue, bounded func(capacity int) queue) {
	for _, capacity := range []int{0, 2} {
		t.Run(fmt.Sprint("capacity ", capacity), func(t *testing.T) {
			hunt.Queue(t, func() hunt.QueueOps {
				q := unbounded()
				if capacity > 0 {
					q = bounded(capacity)
				}
				return hunt.QueueOps{Enqueue: func(v int) bool { return q.Enqueue(v) == nil }, Dequeue: q.TryDequeue, Capacity: capacity}
			}, effort()...)
		})
	}
	t.Run("waiting", func(t *testing.T) {
		hunt.Queue(t, func() hunt.QueueOps {
			q, ctx := bounded(1), context.Background()
			return hunt.QueueOps{
				Enqueue:  func(v int) bool { return q.EnqueueWait(ctx, v) == nil },
				Dequeue:  func() (int, bool) { v, err := q.Dequeue(ctx); return v, err == nil },
				Capacity: 1,
			}
		}, effort()...)
	})
}

func TestHWQueue(t *testing.T) {
	huntQueue(t, func() queue { return hwqueue.New[int]() }, func(n int) queue { return hwqueue.New[int](hwqueue.WithCapacity(n)) })
}

func TestTSQueue(t *testing.T) {
	huntQueue(t, func() queue { return tsqueue.New[int]() }, func(n int) queue { return tsqueue.New[int](tsqueue.WithCapacity(n)) })
}

func TestSet(t *testing.T) {
	hunt.Set(t, func() hunt.SetOps {
		s := optset.New[int]()
		return hunt.SetOps{Insert: s.Insert, Remove: s.Remove, Contains: s.Contains}
	}, effort()...)
}

package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
	"github.com/commitpoint/commitpoint/optset"
	"github.com/commitpoint/commitpoint/tsqueue"
)

type small = [1]uint64

// crowd is as many goroutines as a busy server has.
const crowd = 5000

type waitingQueue interface {
	EnqueueWait(context.Context, small) error
	Dequeue(context.Context) (small, error)
}

// bounded is a queue in which a crowd of producers parks, each with an uncompleted event.
func bounded(name string, fresh func(capacity int) waitingQueue) Contender[small] {
	return Contender[small]{Name: name + "-bounded", New: func(ctx context.Context, capacity int) Pipe[small] {
		q := fresh(capacity)
		return Pipe[small]{
			Put: func(v small) { Must(0, q.EnqueueWait(ctx, v)) },
			Get: func() small { return Must(q.Dequeue(ctx)) },
		}
	}}
}

// BenchmarkChecked is for -tags abshist, which leaves the channel as it is.
func BenchmarkChecked(b *testing.B) {
	needTag(b)
	contenders := []Contender[small]{
		Channel[small](), HW[small](), TS[small](),
		bounded("hwqueue", func(n int) waitingQueue { return hwqueue.New[small](hwqueue.WithCapacity(n)) }),
		bounded("tsqueue", func(n int) waitingQueue { return tsqueue.New[small](tsqueue.WithCapacity(n)) }),
	}
	for _, shape := range []Shape{{1, 1}, {4, 4}, {64, 64}, {crowd, 4}, {4, crowd}} {
		for _, c := range contenders {
			b.Run(fmt.Sprintf("shape=%v/queue=%s", shape, c.Name), func(b *testing.B) {
				elapsed := Must(Streaming[small](Stream{Shape: shape})(c, b.N))
				b.ReportMetric(float64(elapsed.Clock)/float64(b.N), "ns/op")
			})
		}
	}
}

// BenchmarkCheckedBacklog moves values through a checked queue that holds a constant backlog. It
// reports the heap that the backlog takes, and how much the heap has grown by the end.
func BenchmarkCheckedBacklog(b *testing.B) {
	needTag(b)
	for _, c := range []Contender[small]{HW[small](), TS[small]()} {
		for _, backlog := range []uint64{1_000, 1_000_000} {
			b.Run(fmt.Sprintf("queue=%s/backlog=%d", c.Name, backlog), func(b *testing.B) {
				pipe, empty := c.New(b.Context(), 0), weigh.Heap()
				produce(Stream{}, pipe, 0, backlog)
				full := weigh.Heap()
				for id := uint64(0); b.Loop(); id++ {
					pipe.Put(small{id + backlog})
					if got := pipe.Get()[0]; got != id {
						b.Fatalf("value %d came out in place of %d", got, id)
					}
				}
				b.ReportMetric(float64(full-empty)/float64(backlog), "B/value")
				b.ReportMetric(float64(weigh.Heap()-full), "B-grown")
				pipe.Get() // the queue has been alive until here
			})
		}
	}
}

// BenchmarkCheckedLargeValues reports the heap that an empty queue keeps after 400 values of 8 KiB.
func BenchmarkCheckedLargeValues(b *testing.B) {
	needTag(b)
	type large = [1024]uint64
	type queue interface {
		Enqueue(large) error
		TryDequeue() (large, bool)
	}
	run := func(name string, fresh func() queue) {
		b.Run("queue="+name, func(b *testing.B) {
			kept := 0
			for b.Loop() {
				before, q := weigh.Heap(), fresh()
				for id := range uint64(400) {
					Must(0, q.Enqueue(large{id}))
				}
				for id := range uint64(400) {
					if v, _ := q.TryDequeue(); v[0] != id {
						b.Fatalf("value %d came out in place of %d", v[0], id)
					}
				}
				kept = weigh.Heap() - before
				runtime.KeepAlive(q)
			}
			b.ReportMetric(float64(kept), "B-kept")
		})
	}
	run("hwqueue", func() queue { return hwqueue.New[large]() })
	run("tsqueue", func() queue { return tsqueue.New[large]() })
}

// BenchmarkCheckedSet times a call on a half-full set: a quarter inserts, a quarter removes, and half
// lookups, of random keys.
func BenchmarkCheckedSet(b *testing.B) {
	needTag(b)
	for _, keys := range []int{16, 10_000} {
		for _, goroutines := range []int{4, crowd} {
			b.Run(fmt.Sprintf("keys=%d/goroutines=%d", keys, goroutines), func(b *testing.B) {
				s := optset.New[int]()
				for k := 0; k < keys; k += 2 {
					s.Insert(k)
				}
				calls := []func(int) bool{s.Insert, s.Remove, s.Contains, s.Contains}
				b.ResetTimer()
				var all sync.WaitGroup
				for i := range goroutines {
					all.Go(func() {
						for from, to := share(b.N, i, goroutines); from < to; from++ {
							calls[rand.IntN(len(calls))](rand.IntN(keys))
						}
					})
				}
				all.Wait()
			})
		}
	}
}

func needTag(b *testing.B) {
	if !abshist.Enabled {
		b.Skip("this measures the checked build; add -tags abshist")
	}
}

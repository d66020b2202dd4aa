// Quickstart moves a million values through each queue and through a channel, and exercises the
// set. Under -tags abshist it also checks each structure as it runs.
package main

import (
	"context"
	"fmt"
	"io"
	"iter"
	"log"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/optset"
	"github.com/commitpoint/commitpoint/tsqueue"
)

const workers = 4 // on each side

func main() {
	if err := run(context.Background(), os.Stdout, 1_000_000); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer, n int) error {
	names := []string{"hwqueue", "tsqueue", "optset"}
	monitors := []*abshist.Monitor{abshist.NewMonitor(), abshist.NewMonitor(), abshist.NewMonitor()}

	queues := []queue{
		hwqueue.New[int](hwqueue.WithMonitor(monitors[0])),
		tsqueue.New[int](tsqueue.WithMonitor(monitors[1])),
		make(channel, 1024),
	}
	fmt.Fprintf(out, "Moving %d values through each queue, with %d producers and %d consumers, and sieving primes in the set.\n\n", n, workers, workers)
	costs := make([]float64, len(queues))
	for i, q := range queues {
		var err error
		if costs[i], err = move(ctx, q, n); err != nil {
			return fmt.Errorf("%T: %w", q, err)
		}
	}
	set := optset.New[int](optset.WithMonitor(monitors[2]))
	sieve(set, n/10)
	largest, _ := set.Max()
	primes := fmt.Sprintf("%d primes below %d, the largest %d", set.Len(), n/10, largest)

	if !abshist.Enabled {
		for i, name := range names[:2] {
			fmt.Fprintf(out, "  %s  %5.1f ns a value, %.2fx a channel's speed\n", name, costs[i], costs[2]/costs[i])
		}
		fmt.Fprintf(out, "  optset   %s\n\n", primes)
		fmt.Fprintln(out, "Each speed is one short run, flat out; ./examples/chanbench measures whole programs too.")
		fmt.Fprintln(out, "This is the release build. Add -tags abshist to check the structures as they run.")
		return nil
	}
	for i, m := range monitors {
		if err := m.Err(); err != nil {
			return fmt.Errorf("%s: %w", names[i], err)
		}
		s := m.Stats()
		fmt.Fprintf(out, "  %-7s  every linearization is legal: %d events, %d edges, %d still in memory\n", names[i], s.Events, s.Edges, s.Retained)
	}
	fmt.Fprintf(out, "\nEvery value arrived, and the set holds %s.\n", primes)
	fmt.Fprintf(out, "A value took %.0f ns in hwqueue and %.0f ns in tsqueue. Those times are the checked build's;\nleave out -tags abshist for the real ones.\n", costs[0], costs[1])
	return nil
}

// queue is what the two queues have in common with a channel.
type queue interface {
	Enqueue(int) error
	Consume(context.Context) iter.Seq[int]
	Close()
}

type channel chan int

func (c channel) Enqueue(v int) error { c <- v; return nil }
func (c channel) Close()              { close(c) }

func (c channel) Consume(context.Context) iter.Seq[int] {
	return func(yield func(int) bool) {
		for v := range c {
			if !yield(v) {
				return
			}
		}
	}
}

// move sends 1 to n through q, and returns the nanoseconds per value.
func move(ctx context.Context, q queue, n int) (float64, error) {
	var total atomic.Int64
	var consumers sync.WaitGroup
	var producers errgroup.Group
	start := time.Now()
	for w := range workers {
		consumers.Go(func() {
			var sum int64
			for v := range q.Consume(ctx) {
				sum += int64(v)
			}
			total.Add(sum)
		})
		producers.Go(func() error {
			for v := 1 + w; v <= n; v += workers {
				if err := q.Enqueue(v); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := producers.Wait()
	q.Close()
	consumers.Wait()
	if want := int64(n) * int64(n+1) / 2; err == nil && total.Load() != want {
		err = fmt.Errorf("the values add up to %d, not %d", total.Load(), want)
	}
	return float64(time.Since(start)) / float64(n), err
}

// sieve leaves the primes below limit in set.
func sieve(set *optset.Set[int], limit int) {
	for k := 2; k < limit; k++ {
		set.Insert(k)
	}
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			for p := 2 + w; p*p < limit; p += workers {
				if set.Contains(p) {
					for k := p * p; k < limit; k += p {
						set.Remove(k)
					}
				}
			}
		})
	}
	wg.Wait()
}

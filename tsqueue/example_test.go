package tsqueue_test

import (
	"context"
	"fmt"
	"log"
	"sync"

	"github.com/commitpoint/commitpoint/timestamp"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// The methods are those of hwqueue, whose examples hold here too.
func Example() {
	q := tsqueue.New[int]()
	go func() {
		defer q.Close()
		for n := range 3 {
			if err := q.Enqueue(n); err != nil { // never waits
				return
			}
		}
	}()
	for n := range q.Consume(context.Background()) { // until closed and drained
		fmt.Println(n)
	}
	// Output:
	// 0
	// 1
	// 2
}

// A goroutine that enqueues a lot takes a Producer of its own.
func ExampleProducer() {
	q := tsqueue.New[string]()

	var sources sync.WaitGroup
	for _, source := range []string{"a", "b"} {
		sources.Go(func() {
			p := q.NewProducer()
			defer p.Release()
			for n := range 3 {
				if err := p.Enqueue(fmt.Sprint(source, n)); err != nil {
					log.Fatal(err)
				}
			}
		})
	}
	sources.Wait()
	q.Close()

	// The sources may interleave, but each one's values keep their order.
	bySource := map[string][]string{}
	for v := range q.Consume(context.Background()) {
		bySource[v[:1]] = append(bySource[v[:1]], v)
	}
	fmt.Println(bySource)
	// Output: map[a:[a0 a1 a2] b:[b0 b1 b2]]
}

// With the system's clock, producers share no counter. Values in different pools still come out in
// the order in which they went in.
func ExampleWithClock() {
	q := tsqueue.New[string](tsqueue.WithClock(new(timestamp.MonotonicClock)))

	for _, word := range []string{"earlier", "later"} {
		p := q.NewProducer()
		defer p.Release()
		if err := p.Enqueue(word); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(q.TryDequeue())
	fmt.Println(q.TryDequeue())
	// Output:
	// earlier true
	// later true
}

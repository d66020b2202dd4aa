package hwqueue_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/hwqueue"
)

func Example() {
	q := hwqueue.New[string]()
	go func() {
		defer q.Close()
		for _, word := range []string{"first", "in", "first", "out"} {
			if err := q.Enqueue(word); err != nil { // never waits
				return
			}
		}
	}()
	for word := range q.Consume(context.Background()) { // until closed and drained
		fmt.Println(word)
	}
	// Output:
	// first
	// in
	// first
	// out
}

// Workers share a queue as they would a channel. Each job goes to one of them.
func ExampleQueue_Consume() {
	ctx := context.Background()
	jobs := hwqueue.New[int64]()
	var total atomic.Int64

	var workers sync.WaitGroup
	for range 4 {
		workers.Go(func() {
			for n := range jobs.Consume(ctx) {
				total.Add(n * n)
			}
		})
	}
	for n := range int64(10) {
		if err := jobs.Enqueue(n); err != nil {
			log.Fatal(err)
		}
	}
	jobs.Close() // accepted jobs are still delivered
	workers.Wait()

	fmt.Println(total.Load())
	// Output: 285
}

// When a bounded queue is full, Enqueue refuses and EnqueueWait waits.
func ExampleWithCapacity() {
	ctx := context.Background()

	q := hwqueue.New[string](hwqueue.WithCapacity(1))
	fmt.Println(q.Enqueue("a")) // <nil>
	fmt.Println(q.Enqueue("b")) // queue is full

	go q.TryDequeue()
	fmt.Println(q.EnqueueWait(ctx, "b")) // <nil>, once "a" has left
	// Output:
	// <nil>
	// queue is full
	// <nil>
}

// Closing is safe while producers are at work, and loses nothing that was accepted.
func ExampleQueue_Close() {
	ctx := context.Background()
	q := hwqueue.New[string]()
	fmt.Println(q.Enqueue("early"))

	q.Close()
	if err := q.Enqueue("late"); errors.Is(err, hwqueue.ErrClosed) {
		fmt.Println("refused: the value is still the caller's")
	}

	for range 2 {
		v, err := q.Dequeue(ctx)
		fmt.Printf("%q %v\n", v, err)
	}
	// Output:
	// <nil>
	// refused: the value is still the caller's
	// "early" <nil>
	// "" queue is closed
}

// A batch shares its atomic instructions among its values.
func ExampleQueue_DequeueBatch() {
	ctx := context.Background()
	q := hwqueue.New[int]()

	if n, err := q.EnqueueBatch([]int{1, 2, 3, 4, 5}); err != nil {
		log.Fatalf("only the first %d went in: %v", n, err)
	}
	q.Close()

	buf := make([]int, 3)
	for {
		n, err := q.DequeueBatch(ctx, buf) // waits for the first value only
		if err != nil {
			break
		}
		fmt.Println(buf[:n])
	}
	// Output:
	// [1 2 3]
	// [4 5]
}

// One goroutine waits on a queue and a timer together.
func ExampleQueue_Ready() {
	q := hwqueue.New[string]()
	go func() {
		defer q.Close()
		if err := q.Enqueue("hello"); err != nil {
			log.Fatal(err)
		}
	}()
	heartbeat := time.NewTicker(time.Hour)
	defer heartbeat.Stop()

	for {
		select {
		case <-q.Ready(): // anew for each select
			if v, ok := q.TryDequeue(); ok {
				fmt.Println(v)
			} else if q.Drained() {
				return
			}
		case <-heartbeat.C:
			fmt.Println("still here")
		}
	}
	// Output: hello
}

// One goroutine waits for room and for a timer together.
func ExampleQueue_Room() {
	q := hwqueue.New[string](hwqueue.WithCapacity(1))
	fmt.Println(q.Enqueue("a"))
	go q.TryDequeue()
	heartbeat := time.NewTicker(time.Hour)
	defer heartbeat.Stop()

	err := hwqueue.ErrFull
	for errors.Is(err, hwqueue.ErrFull) {
		select {
		case <-q.Room(): // anew for each select
			err = q.Enqueue("b")
		case <-heartbeat.C:
			fmt.Println("still waiting")
		}
	}
	fmt.Println(err)
	// Output:
	// <nil>
	// <nil>
}

// The same code builds with and without -tags abshist. With it, the monitor checks every
// linearization of the queue's history, and reports a violation instead of panicking.
func ExampleWithMonitor() {
	m := abshist.NewMonitor(abshist.OnViolation(func(v *abshist.Violation) {
		log.Printf("the queue is not linearizable: %v", v)
	}))
	q := hwqueue.New[int](hwqueue.WithMonitor(m))

	fmt.Println(q.Enqueue(7))
	fmt.Println(q.TryDequeue())

	fmt.Println("violation:", m.Err())
	// Output:
	// <nil>
	// 7 true
	// violation: <nil>
}

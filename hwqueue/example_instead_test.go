package hwqueue_test

import (
	"context"
	"fmt"

	"github.com/commitpoint/commitpoint/hwqueue"
)

// A consumer that must look at a value before it acts keeps that value itself.
func Example_peek() {
	q := hwqueue.New[int]()
	_, _ = q.EnqueueBatch([]int{1, 2, 30})
	fits := func(job int) bool { return job < 10 }

	next, ok := q.TryDequeue()
	for ok && fits(next) {
		fmt.Println("run", next)
		next, ok = q.TryDequeue()
	}
	if ok {
		fmt.Println("keep", next) // and start with it next time
	}
	// Output:
	// run 1
	// run 2
	// keep 30
}

// To clear a queue, dequeue what it holds.
func Example_clear() {
	q := hwqueue.New[int]()
	_, _ = q.EnqueueBatch([]int{1, 2})

	for range q.Len() { // so that busy producers cannot keep the loop going
		if job, ok := q.TryDequeue(); ok {
			fmt.Println("dropped", job)
		}
	}
	// Output:
	// dropped 1
	// dropped 2
}

// A producer that must know that a consumer has its value asks for a receipt.
func Example_receipt() {
	ctx := context.Background()
	type job struct {
		name  string
		taken chan struct{}
	}
	q := hwqueue.New[job](hwqueue.WithCapacity(1))
	defer q.Close()

	go func() {
		for j := range q.Consume(ctx) {
			close(j.taken)
		}
	}()
	j := job{"resize", make(chan struct{})}
	if err := q.EnqueueWait(ctx, j); err == nil {
		<-j.taken
		fmt.Println("a worker has", j.name)
	}
	// Output: a worker has resize
}

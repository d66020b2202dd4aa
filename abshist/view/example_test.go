package view_test

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
)

func ExampleText() {
	// The enqueues overlap, and only one of their two orders explains the dequeue.
	trace := &abshist.Trace{Spec: "queue", Abstract: true}
	first, second := trace.Start(0, abshist.Enqueue, "1"), trace.Start(1, abshist.Enqueue, "2")
	trace.Complete(second, "")
	dequeue := trace.Start(1, abshist.Dequeue, "")
	trace.Start(2, abshist.Dequeue, "")
	trace.Complete(dequeue, "2")
	trace.Complete(first, "")
	trace.Order(first, dequeue)

	_, err := trace.Check(context.Background(), 0)
	if v, ok := errors.AsType[*abshist.Violation](err); ok {
		err = view.Text(os.Stdout, v.Trace)
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// Abstract history: queue (4 events)
	//   lane  time ->
	//      0  [=================]     #1 enqueue(1)  -> #3
	//      1     [==]                 #2 enqueue(2)
	// !    1           [=====]        #3 dequeue(): 2
	//      2              [- - - - -  #4 dequeue()
	// abshist: INV_LIN: the order allows a linearization that the queue specification forbids
	//   events:
	//     #3 dequeue(): 2                  ticks 4-6
	//   illegal linearization:
	//     #1 enqueue(1)                    ticks 1-7
	//     #2 enqueue(2)                    ticks 2-3
	//     #3 dequeue(): 2                  ticks 4-6
	//   expected 1, got 2
}

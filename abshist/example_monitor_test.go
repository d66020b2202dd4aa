package abshist_test

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
)

func ExampleCheckEvery() {
	var h abshist.History[int, abshist.Maybe[int]]
	one, two := h.Start(1, abshist.Enqueue, 1), h.Start(2, abshist.Enqueue, 2)
	h.Complete(one, abshist.Maybe[int]{})
	h.Complete(two, abshist.Maybe[int]{})
	h.Complete(h.Start(3, abshist.Dequeue, 0), abshist.Some(2))
	fmt.Println(abshist.CheckEvery(abshist.QueueSpec[int](), &h, 0))

	h.Order(two, one)
	fmt.Println(abshist.CheckEvery(abshist.QueueSpec[int](), &h, 0))
	// Output:
	// abshist: INV_LIN: the order allows a linearization that the queue specification forbids
	//   events:
	//     #3 dequeue(): 2                  ticks 5-6
	//   illegal linearization:
	//     #1 enqueue(1)                    ticks 1-3
	//     #2 enqueue(2)                    ticks 2-4
	//     #3 dequeue(): 2                  ticks 5-6
	//   expected 1, got 2
	// <nil>
}

// A "queue" that hands out its newest value is caught at the step that does so.
func ExampleWatchQueue() {
	m := abshist.NewMonitor()
	w := abshist.WatchQueue[string](m)

	var newest *abshist.QueueEvent[string]
	for _, v := range []string{"a", "b"} {
		w.Lock()
		newest = w.StartEnqueue(0, v)
		w.CompleteEnqueue(newest)
		w.Unlock()
	}
	w.Lock()
	w.Take(w.StartDequeue(0), newest)
	w.Unlock()

	fmt.Println(m.Err())
	// Output:
	// abshist: acyclic: the edge #2 -> #1 closes a cycle: #1 already precedes #2
	//   cycle (each precedes the next, and the last the first):
	//     #2 enqueue("b")                  ticks 3-4
	//     #1 enqueue("a")                  ticks 1-2
}

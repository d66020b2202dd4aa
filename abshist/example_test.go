package abshist_test

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/optset"
)

// Under -tags abshist, the monitor checks each step of these calls. Without the tag it sees none.
func Example_monitor() {
	m := abshist.NewMonitor()
	set := optset.New[int](optset.WithMonitor(m))

	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			for key := range 100 {
				set.Insert(key)
				set.Remove(key)
			}
		})
	}
	clients.Wait()

	if abshist.Enabled && m.Stats().Completed != 800 {
		fmt.Println("some calls went unchecked")
	}
	fmt.Println("violation:", m.Err())
	// Output: violation: <nil>
}

// A recorder needs nothing from the structure: here, a "queue" that hands out its newest value.
func Example_recorder() {
	var values []string
	enqueue := func(v string) error { values = append(values, v); return nil }
	dequeue := func() (v string, ok bool) {
		values, v = values[:len(values)-1], values[len(values)-1]
		return v, true
	}

	r := abshist.NewQueueRecorder[string]()
	_ = r.Enqueue(0, "a", enqueue)
	_ = r.Enqueue(0, "b", enqueue)
	r.Dequeue(0, dequeue)

	_, err := r.Check(context.Background())
	if v, ok := errors.AsType[*abshist.Violation](err); ok {
		fmt.Println("expected", v.Expected, "but got", v.Actual)
	}
	// Output: expected "a" but got "b"
}

package abshist_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/commitpoint/commitpoint/abshist"
)

func ExampleQueueRecorder() {
	queue := make(chan int, 400)
	enqueue := func(v int) error { queue <- v; return nil }
	dequeue := func() (int, bool) { return <-queue, true }

	r := abshist.NewQueueRecorder[int]()
	var clients sync.WaitGroup
	for client := range 4 {
		clients.Go(func() {
			for i := range 100 {
				_ = r.Enqueue(client, client*100+i, enqueue)
				r.Dequeue(client, dequeue)
			}
		})
	}
	clients.Wait()

	witness, err := r.Check(context.Background())
	fmt.Println(len(witness), err)
	// Output: 800 <nil>
}

func ExampleSetRecorder() {
	// This set forgets to delete.
	keys := map[string]bool{}
	insert := func(k string) bool { absent := !keys[k]; keys[k] = true; return absent }
	contains := func(k string) bool { return keys[k] }
	remove := contains

	r := abshist.NewSetRecorder[string]()
	r.Insert(0, "a", insert)
	r.Insert(0, "b", insert)
	r.Remove(0, "a", remove)
	r.Contains(0, "a", contains)

	_, err := r.Check(context.Background())
	fmt.Println(err)
	// Output:
	// abshist: linearizability: a call finds its key present, which no order of the other calls allows
	//   events:
	//     #1 insert("a"): true             ticks 1-2
	//     #3 remove("a"): true             ticks 5-6
	//     #4 contains("a"): true           ticks 7-8
	//   illegal linearization:
	//     #1 insert("a"): true             ticks 1-2
	//     #3 remove("a"): true             ticks 5-6
	//     #4 contains("a"): true           ticks 7-8
	//   expected false, got true
}

func ExampleRecorder() {
	var register int
	r := abshist.NewRecorder(abshist.RegisterSpec[int]())
	r.Do(0, abshist.Write, 7, func() int { register = 7; return 0 })
	r.Do(1, abshist.Read, 0, func() int { return register })

	if _, err := r.Trace().WriteTo(os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// {"format":"abshist","version":1,"spec":"register","kind":"recorded","records":2}
	// {"type":"event","id":1,"client":0,"op":"write","arg":"7","start":1,"end":2}
	// {"type":"event","id":2,"client":1,"op":"read","result":"7","start":3,"end":4}
}

func ExampleReadTrace() {
	trace, err := abshist.ReadTrace("example", strings.NewReader(`
		# @object atomic-queue
		[1] call remove
		[2] call add(7)
		[1] return 7
	`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(trace.Check(context.Background(), 0))
	// Output: [2 1] <nil>
}

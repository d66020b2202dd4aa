package abshist_test

import (
	"context"
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
)

func ExampleCheckSome() {
	ctx := context.Background()
	var h abshist.History[int, abshist.Maybe[int]]
	enqueue := h.Start(0, abshist.Enqueue, 7) // by client 0
	dequeue := h.Start(1, abshist.Dequeue, 0) // by client 1, at the same time
	h.Complete(dequeue, abshist.Some(7))
	h.Complete(enqueue, abshist.Maybe[int]{})
	witness, err := abshist.CheckSome(ctx, abshist.QueueSpec[int](), &h, 0) // [1 2], nil
	fmt.Println(witness, err)
	// Output: [1 2] <nil>
}

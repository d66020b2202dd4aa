package step_test

import (
	"fmt"
	"sync"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A spin lock that runs as it is written, and that package explore can schedule.
func Example() {
	var (
		locked step.Bool
		total  int
		wg     sync.WaitGroup
	)
	for range 4 {
		wg.Go(func() {
			for !locked.CompareAndSwap(false, true) {
				step.Spin()
			}
			total++
			locked.Store(false)
		})
	}
	wg.Wait()
	fmt.Println(total)
	// Output: 4
}

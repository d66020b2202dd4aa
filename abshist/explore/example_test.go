//go:build abshist

package explore_test

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// Two clients increment a counter without a read-modify-write step. In a test, call Check instead.
func ExampleSearch() {
	scenario := func(r *explore.Run) {
		var n step.Int64
		increment := func() { n.Store(n.Load() + 1) }
		r.Go("left", increment)
		r.Go("right", increment)
		r.Finally(func() {
			if got := n.Load(); got != 2 {
				r.Errorf("the count is %d", got)
			}
		})
	}
	result, err := explore.Search(scenario, explore.Exhaustive(2))
	if err != nil {
		panic(err)
	}
	fmt.Println(result)
	for _, s := range result.Finding.Steps {
		fmt.Println(s.Client, s.Op)
	}

	again, err := explore.Search(scenario, explore.Replay(result.Finding.Token))
	fmt.Println(again, err)
	// Output:
	// failure after 3 schedules
	// right Load
	// left Load
	// left Store
	// right Store
	// failure after 1 schedule <nil>
}

func ExamplePCT() {
	result, err := explore.Search(func(r *explore.Run) {
		var n step.Int64
		for _, name := range []string{"a", "b", "c", "d"} {
			r.Go(name, func() { n.Add(1); n.Add(-1) })
		}
	}, explore.PCT(1, 500))
	fmt.Println(result, err)
	// Output: 500 schedules passed: not exhausted <nil>
}

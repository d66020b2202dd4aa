//go:build abshist

package abshist_test

import (
	"context"
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// Two clients insert one key into a set, and a recorder judges each schedule. The explorer finds the
// one in which both win, unless the insert is a single step. Run it with -tags abshist.
func Example_explorer() {
	search := func(claim func(present *step.Bool) bool) {
		result, err := explore.Search(func(run *explore.Run) {
			var present step.Bool
			r := abshist.NewSetRecorder[int]()
			for client, name := range []string{"left", "right"} {
				run.Go(name, func() { r.Insert(client, 7, func(int) bool { return claim(&present) }) })
			}
			run.Finally(func() {
				if _, err := r.Check(context.Background()); err != nil {
					run.Errorf("%v", err)
				}
			})
		}, explore.Exhaustive(2))
		fmt.Println("failed:", result.Finding != nil, "exhausted:", result.Exhausted, err)
	}

	search(func(present *step.Bool) bool {
		absent := !present.Load()
		present.Store(true)
		return absent
	})
	search(func(present *step.Bool) bool { return present.CompareAndSwap(false, true) })
	// Output:
	// failed: true exhausted: false <nil>
	// failed: false exhausted: true <nil>
}

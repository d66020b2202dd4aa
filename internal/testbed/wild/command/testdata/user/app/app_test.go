package app_test

import (
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"

	"lib"
)

func TestCounter(t *testing.T) {
	explore.Check(t, func(r *explore.Run) {
		var n int32
		r.Go("a", func() { lib.Increment(&n) })
		r.Go("b", func() { lib.Increment(&n) })
		r.Finally(func() {
			if n != 2 {
				r.Errorf("the count is %d", n)
			}
		})
	})
}

func TestOldLoopVariables(t *testing.T) {
	if !lib.Shared() {
		t.Error("each iteration has its own")
	}
}

package native

import (
	"sync/atomic"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

func TestNative(t *testing.T) {
	explore.Check(t, func(r *explore.Run) {
		var n atomic.Int64
		r.Go("a", func() { addThree(&n) })
		r.Go("b", func() { addThree(&n) })
	})
}

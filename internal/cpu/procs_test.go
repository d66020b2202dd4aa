package cpu

import (
	"runtime"
	"testing"
)

func TestParallelFollowsGOMAXPROCS(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, n := range []int{1, 8, 1} {
		runtime.GOMAXPROCS(n)
		for range 1000 {
			Parallel()
		}
		if Parallel() != (n > 1) {
			t.Errorf("Parallel is %v with GOMAXPROCS at %d", Parallel(), n)
		}
	}
}

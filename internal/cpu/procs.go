package cpu

import (
	"math/rand/v2"
	"runtime"

	"go.uber.org/atomic"
)

var procs atomic.Int32 // a recent reading of GOMAXPROCS, or 0

// Parallel reports whether another goroutine can run while the caller spins. Reading GOMAXPROCS
// takes the scheduler's lock, so a change is noticed only after some calls.
func Parallel() bool {
	n := procs.Load()
	if n == 0 || rand.Uint32()%16 == 0 {
		if now := int32(runtime.GOMAXPROCS(0)); now != n {
			procs.Store(now)
			n = now
		}
	}
	return n > 1
}

package run

import (
	"runtime"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Libraries draw their hash seeds while packages are initialised, so the numbers are fixed then too.
// Initialisation follows one order in every process.
var (
	initOver  atomic.Bool
	initDraws atomic.Uint64
)

// Seeded reports whether the caller is to take its random numbers from Random.
func Seeded() bool { return sched.Hosting() != nil || initialising() }

// Random returns a number that is the same in every process.
func Random() uint64 {
	if h := sched.Hosting(); h != nil {
		return h.Random()
	}
	return mix(initDraws.Add(0x9e3779b97f4a7c15))
}

// EndInit leaves the rest of initialisation to the real generators.
func EndInit() { initOver.Store(true) }

func initialising() bool {
	if initOver.Load() {
		return false
	}
	pcs := make([]uintptr, 256)
	for _, pc := range pcs[:runtime.Callers(0, pcs)] {
		if runtime.FuncForPC(pc-1).Name() == "runtime.doInit1" {
			return true
		}
	}
	EndInit()
	return false
}

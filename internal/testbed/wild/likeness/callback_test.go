package likeness

import (
	"runtime"
	"sync/atomic"
	"testing"
	_ "unsafe" // for go:linkname
)

//go:noescape
//go:linkname registerPoolCleanup sync.runtime_registerPoolCleanup
func registerPoolCleanup(func())

//go:linkname poolCleanup sync.poolCleanup
func poolCleanup()

var collections atomic.Int64

// The collector calls this with the world stopped, on whichever goroutine has started it.
func cleanUp() {
	poolCleanup()
	collections.Add(1)
}

func TestTheRuntimesCallbacksTakeNoSteps(t *testing.T) {
	registerPoolCleanup(cleanUp)
	hold(t, func() string {
		before := collections.Load()
		together(runtime.GC, func() { collections.Load() })
		return say(collections.Load() > before)
	}, "true")
}

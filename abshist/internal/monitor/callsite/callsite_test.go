package callsite

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

// agrees asks twice at each depth, so that the second answer can come from the cache.
func agrees(t *testing.T) {
	for range 2 {
		for skip := 1; skip < 14; skip++ {
			var want [1]uintptr
			runtime.Callers(skip+1, want[:])
			assert.Equal(t, want[0], PC(skip), "skip %d", skip)
		}
	}
}

type method[T any] struct{ t *testing.T }

func (m method[T]) call() { agrees(m.t) }

type embedder struct{ caller }

type caller interface{ call() }

func recurse(depth int, f func()) {
	if depth == 0 {
		f()
	} else {
		recurse(depth-1, f)
	}
}

//go:noinline
func largeFrame(f func()) byte {
	var room [100 << 10]byte
	for i := range room {
		room[i] = byte(i)
	}
	f()
	return room[runtime.NumCPU()]
}

func TestEveryKindOfFrameGivesTheRuntimesAnswer(t *testing.T) {
	var wrapped caller = &method[int]{t}
	for depth := range 10 {
		recurse(depth, wrapped.call)
		recurse(depth, wrapped.call) // the same frames under another caller
		wrapped = &embedder{wrapped}
	}
	largeFrame(wrapped.call)
	largeFrame(func() { agrees(t) })
	largeFrame(func() { agrees(t) })
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer agrees(t)
		runtime.Goexit()
	}()
	<-done
}

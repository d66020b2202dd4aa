package turns

import (
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestACrowdIsExcludedAndEveryoneGetsThrough(t *testing.T) {
	const goroutines, rounds = 50, 100
	var l Lock
	var all sync.WaitGroup
	count := 0
	for range goroutines {
		all.Go(func() {
			for i := range rounds {
				l.Lock()
				seen := count
				if i%25 == 0 {
					runtime.Gosched() // so that others find it taken, on any number of processors
				}
				count = seen + 1
				l.Unlock()
			}
		})
	}
	all.Wait()
	require.Equal(t, goroutines*rounds, count)
}

package step_test

import (
	"context"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// behaves checks that f passes as plain code and as a client, where it takes the given steps.
func behaves(t *testing.T, steps string, f func()) {
	t.Helper()
	f()
	if !abshist.Enabled {
		return
	}
	result, err := explore.Search(func(r *explore.Run) {
		r.Go("client", f)
		r.Finally(r.FailNow) // for the trace
	})
	require.NoError(t, err)
	require.Equal(t, "the final check", result.Finding.Client, "%v", result.Finding)
	var ops []string
	for _, s := range result.Finding.Steps {
		ops = append(ops, s.Op)
	}
	assert.Equal(t, steps, strings.Join(ops, " "))
}

type cell[T any] interface {
	Load() T
	Store(T)
	Swap(T) T
	CompareAndSwap(old, v T) bool
	Peek() T
}

func cellBehaves[T comparable](t *testing.T, fresh func() cell[T], v T) {
	t.Helper()
	behaves(t, "Load Store Swap CompareAndSwap CompareAndSwap", func() {
		var zero T
		c := fresh()
		assert.Equal(t, zero, c.Load())
		c.Store(v)
		assert.Equal(t, v, c.Swap(zero))
		assert.False(t, c.CompareAndSwap(v, v))
		assert.True(t, c.CompareAndSwap(zero, v))
		assert.Equal(t, v, c.Peek())
	})
}

func TestAtomics(t *testing.T) {
	cellBehaves(t, func() cell[uint64] { return new(step.Uint64) }, 1<<40)
	cellBehaves(t, func() cell[int64] { return new(step.Int64) }, -1<<40)
	cellBehaves(t, func() cell[bool] { return new(step.Bool) }, true)
	cellBehaves(t, func() cell[*int] { return new(step.Pointer[int]) }, new(int))
	behaves(t, "Add Add", func() {
		odd := new(struct { // a 32-bit target panics at a misaligned word
			_ int32
			u step.Uint64
			_ int32
			i step.Int64
		})
		assert.EqualValues(t, 2, odd.u.Add(2))
		assert.EqualValues(t, -2, odd.i.Add(-2))
	})
}

func TestMutex(t *testing.T) {
	behaves(t, "Lock TryLock Unlock TryLock", func() {
		var mu step.Mutex
		mu.Lock()
		assert.False(t, mu.TryLock())
		mu.Unlock()
		assert.True(t, mu.TryLock())
	})
}

func TestChannels(t *testing.T) {
	behaves(t, "Signal Signal Wait Signal Wait Close Wait", func() {
		a, b := make(chan struct{}, 1), make(chan struct{})
		assert.True(t, step.Signal(a))
		assert.False(t, step.Signal(a))
		assert.True(t, step.Wait(a, nil))
		assert.True(t, step.Signal(a), "Wait takes the signal")
		assert.True(t, step.Wait(a, b))
		step.Close(b)
		assert.False(t, step.Wait(a, b))
	})
}

func TestErrIsAStepOnlyIfTheContextCanEnd(t *testing.T) {
	behaves(t, "Yield Err", func() {
		assert.NoError(t, step.Err(context.WithoutCancel(t.Context())))
		ctx, cancel := context.WithCancel(t.Context())
		step.Yield()
		cancel()
		assert.ErrorIs(t, step.Err(ctx), context.Canceled)
	})
}

func TestOutsideTheExplorer(t *testing.T) {
	assert.False(t, step.Exploring())
	assert.Equal(t, 64, step.Size(64, 2))
	assert.Contains(t, []int{0, 1, 2}, step.IntN(3))
	assert.GreaterOrEqual(t, step.Since(time.Now().Add(-time.Hour)), time.Hour)
}

func TestReleaseBuildIsInlinedAndHasNoHook(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	cmd := exec.Command("go", "build", "-tags=", "-race=false", "-gcflags=-m=2 -S", ".")
	cmd.Env = append(cmd.Environ(), "GOARCH=amd64") // on some targets the plain operations are calls
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.Contains(t, string(output), "can inline (*Uint64).CompareAndSwap")
	for line := range strings.Lines(string(output)) {
		if _, name, ok := strings.Cut(line, "cannot inline "); ok {
			assert.Regexp(t, `^(Wait|\(\*Mutex\)\.free):`, name)
		}
		if strings.Contains(line, "\tCALL\t") {
			assert.NotRegexp(t, `announce|internal/sched`, line)
		}
	}
}

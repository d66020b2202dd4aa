package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/hunt"
)

func TestPushAndPop(t *testing.T) {
	result := explore.Check(t, pushAndPop(false), explore.Exhaustive(3))
	assert.True(t, result.Exhausted)
}

func threeClients(r *explore.Run) {
	s := NewStack[int](nil)
	r.Go("pusher", func() { s.Push(1); s.Push(2) })
	r.Go("popper", func() { s.Pop(); s.Pop() })
	r.Go("both", func() { s.Push(3); s.Pop() })
}

func TestThreeClients(t *testing.T) {
	explore.Check(t, threeClients, explore.PCT(1, 2000))
}

func TestStack(t *testing.T) {
	hunt.Stack(t, func() hunt.StackOps {
		s := NewStack[int](nil)
		return hunt.StackOps{Push: s.Push, Pop: s.Pop}
	})
}

// A listener keeps a hunt's report, in place of failing the test.
type listener struct {
	testing.TB
	report string
}

func (l *listener) Fatal(args ...any) { l.report = fmt.Sprint(args...) }

// Without the tag, the bug shows only if two processors meet within a few instructions.
func TestHuntFindsThePlantedBug(t *testing.T) {
	if !abshist.Enabled && os.Getenv("CUSTOM_GOROUTINES") == "" {
		t.Skip("real goroutines find it by chance; set CUSTOM_GOROUTINES=1 to try")
	}
	l := &listener{TB: t}
	hunt.Stack(l, func() hunt.StackOps {
		s := NewStack[int](nil)
		s.doneTooSoon = true
		return hunt.StackOps{Push: s.Push, Pop: s.Pop}
	}, hunt.WithTime(2*time.Minute)) // it ends at its first finding
	t.Log(l.report)
	assert.Regexp(t, `(?s)client 2: .*ABSHIST_REPLAY=`, l.report)
}

func TestDemonstration(t *testing.T) {
	var out strings.Builder
	err := demonstrate(&out)
	if !abshist.Enabled {
		require.ErrorContains(t, err, "-tags abshist")
		return
	}
	require.NoError(t, err)
	assert.Contains(t, out.String(), "a call returns before its event is completed")
	assert.Regexp(t, `ghost +custom/stack.go:\d+ +\(\*Stack\).call`, out.String(), "blocks are placed in the stack, not in ghost.go")
	assert.Contains(t, out.String(), "replay, with the same steps: violation after 1 schedule")
}

// TestGoroutines runs the stack as it ships, or under the tag with a monitor but no explorer.
func TestGoroutines(t *testing.T) {
	const goroutines, each = 4, 250
	s := NewStack[int](nil)
	popped := make([]int, goroutines*each)
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Go(func() {
			for i := g * each; i < (g+1)*each; i++ {
				s.Push(i)
				popped[i], _ = s.Pop()
			}
		})
	}
	wg.Wait()
	slices.Sort(popped)
	for i, v := range popped {
		require.Equal(t, i, v)
	}
	_, ok := s.Pop()
	assert.False(t, ok)
}

// BenchmarkSchedules explores a real structure with its monitor. One operation is one schedule.
func BenchmarkSchedules(b *testing.B) {
	result := explore.Check(b, threeClients, explore.PCT(1, b.N))
	b.ReportMetric(float64(result.Schedules)/b.Elapsed().Seconds(), "schedules/s")
}

package explore_test

import (
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// call runs f as a recorder does.
func call(op string, f func()) {
	sched.Exploring().Call(op, func() string { return op + "()" })
	f()
	sched.Exploring().Return(func() string { return "from " + op })
}

func TestClientsWithoutStepsAreAnError(t *testing.T) {
	needTag(t)
	var unseen atomic.Int64
	hidden := func() { unseen.Add(1) }
	for says, clients := range map[string][2]func(){
		": left, right ran":      {hidden, hidden},
		": right ran":            {step.Yield, hidden},
		": the calls of add ran": {func() { call("add", hidden) }, func() { call("add", hidden) }},
		": the calls of get ran": {func() { call("get", hidden); call("add", step.Yield) }, step.Yield},
	} {
		for _, strategy := range []explore.Option{explore.Exhaustive(2), explore.PCT(1, 10)} {
			result, err := explore.Search(func(r *explore.Run) {
				step.Yield()
				r.Go("left", clients[0])
				r.Go("right", clients[1])
			}, strategy)
			require.ErrorIs(t, err, explore.ErrNoSteps)
			assert.ErrorContains(t, err, says)
			assert.False(t, result.Exhausted)
		}
	}
}

func TestOthersRunBetweenAReturnAndTheNextCall(t *testing.T) {
	seen := map[string]bool{}
	explore.Check(t, func(r *explore.Run) {
		order := ""
		for _, name := range []string{"a", "b"} {
			r.Go(name, func() {
				for range 2 {
					call(name, func() { order += "("; step.Yield(); order += name + ")" })
				}
			})
		}
		r.Finally(func() { seen[order] = true })
	})
	assert.True(t, seen["(a)(b)(b)(a)"])
}

func TestLimitEndsASearchAndCountsTheSetUp(t *testing.T) {
	for _, strategy := range []explore.Option{explore.Exhaustive(math.MaxInt), explore.PCT(1, 1000)} {
		result := explore.Check(t, func(r *explore.Run) {
			sched.Exploring().Limit(70)
			step.Yield()
			straight(map[string]int{}, 3, 3)(r)
		}, strategy)
		assert.InDelta(t, 10, result.Schedules, 1, "PCT runs its first schedule twice")
		assert.False(t, result.Exhausted)
	}
}

// story returns the report without places, and with single spaces.
func story(f *explore.Finding) string {
	var words []string
	for _, word := range strings.Fields(f.Error()) {
		if !strings.Contains(word, ".go:") && !strings.HasPrefix(word, "Test") {
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

func TestInterleavingShowsCallsAndValues(t *testing.T) {
	type node struct{ _ int }
	found := find(t, explore.Failure, one(func(r *explore.Run) {
		var (
			head step.Pointer[node]
			size step.Uint64
			mu   step.Mutex
		)
		call("push", func() {
			head.CompareAndSwap(nil, new(node))
			head.CompareAndSwap(nil, new(node))
			size.Store(1 << 40)
			size.Swap(2)
			size.Add(math.MaxUint64)
			head.Load()
			mu.TryLock()
		})
		r.FailNow()
	}))
	assert.Contains(t, story(found), "1 only call push() call "+
		"2 only CompareAndSwap v1 from nil to node#1: won 3 only CompareAndSwap v1 from nil to node#2: lost, is node#1 "+
		"4 only Store v2 = 0x10000000000 5 only Swap v2 = 2, was 0x10000000000 6 only Add v2 + -1 = 1 "+
		"7 only Load v1 is node#1 8 only TryLock v3 gives true only return from push replay")

	copied := *found
	assert.Contains(t, story(&copied), "7 only Load 8 only TryLock")
}

func TestLongStretchesFoldButKeepTheContestedWrite(t *testing.T) {
	found := find(t, explore.Failure, func(r *explore.Run) {
		var n, other step.Int64
		idle := func() {
			for range 100 {
				other.Load()
			}
		}
		r.Go("reader", func() {
			idle()
			if first := n.Load(); n.Load() != first {
				r.Errorf("it changed")
			}
		})
		r.Go("writer", func() { idle(); n.Store(7); idle() })
	})
	assert.Less(t, strings.Count(found.Error(), "\n"), 32, "%v", found)
	assert.Contains(t, story(found), "writer ... 97 steps 202 writer Store v2 = 7 writer ... 94 steps")

	t.Setenv("ABSHIST_UNFOLD", "1")
	assert.Greater(t, strings.Count(found.Error(), "\n"), len(found.Steps))
}

func TestManySwitchesArePrintedWithoutTheirMiddle(t *testing.T) {
	found := find(t, explore.Livelock, func(r *explore.Run) {
		r.Go("left", func() { spinUntil(new(step.Bool)) })
		r.Go("right", func() { spinUntil(new(step.Bool)) })
	}, explore.WithMaxSteps(500))
	assert.Contains(t, found.Error(), "... 420 more steps")
}

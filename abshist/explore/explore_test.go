package explore_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func needTag(t testing.TB) {
	t.Helper()
	if !abshist.Enabled {
		t.Skip(explore.ErrDisabled)
	}
}

// find returns the finding that scenario must have.
func find(t *testing.T, kind explore.Kind, scenario explore.Scenario, opts ...explore.Option) *explore.Finding {
	t.Helper()
	needTag(t)
	result, err := explore.Search(scenario, opts...)
	require.NoError(t, err)
	require.NotNil(t, result.Finding, "%v", result)
	require.Equal(t, kind, result.Finding.Kind, "%v", result.Finding)
	require.False(t, result.Exhausted)
	return result.Finding
}

// straight has a client for each length that takes so many steps. It counts in seen the orders of
// the steps, spelt with a letter for each client.
func straight(seen map[string]int, lengths ...int) explore.Scenario {
	return func(r *explore.Run) {
		order := ""
		for i, n := range lengths {
			name := string(rune('a' + i))
			r.Go(name, func() {
				for range n {
					step.Yield()
					order += name
				}
			})
		}
		r.Finally(func() { seen[order]++ })
	}
}

// lostUpdate fails with one preemption.
func lostUpdate(r *explore.Run) {
	var n step.Int64
	increment := func() { n.Store(n.Load() + 1) }
	r.Go("left", increment)
	r.Go("right", increment)
	r.Finally(func() {
		if got := n.Load(); got != 2 {
			r.Errorf("the count is %d", got)
		}
	})
}

func TestExhaustiveVisitsEachInterleavingOnce(t *testing.T) {
	for _, c := range []struct {
		lengths     []int
		bound, want int
	}{
		// Without a bound there are (a+b+...)! / (a! b! ...).
		{[]int{3}, math.MaxInt, 1},
		{[]int{2, 2}, math.MaxInt, 6},
		{[]int{5, 5}, math.MaxInt, 252},
		{[]int{2, 2, 2}, math.MaxInt, 90},
		{[]int{3, 3, 3}, math.MaxInt, 1680},
		{[]int{1, 2, 0, 3}, math.MaxInt, 60},
		// Two clients of 5 steps can alternate in 2, 3 and 4 stints in 2, 2*4 and 2*4*4 ways.
		{[]int{5, 5}, 0, 2},
		{[]int{5, 5}, 1, 2 + 8},
		{[]int{5, 5}, 2, 2 + 8 + 32},
		{[]int{3, 3, 3}, 0, 6},
	} {
		t.Run(fmt.Sprint(c.lengths, c.bound), func(t *testing.T) {
			seen := map[string]int{}
			result := explore.Check(t, straight(seen, c.lengths...), explore.Exhaustive(c.bound))
			assert.True(t, result.Exhausted)
			assert.Equal(t, c.want, result.Schedules)
			assert.Len(t, seen, c.want)
		})
	}
}

func TestReplayGivesTheSameReportEveryTime(t *testing.T) {
	found := find(t, explore.Failure, lostUpdate)
	for range 100 {
		again := find(t, explore.Failure, lostUpdate, explore.Replay(found.Token))
		require.Equal(t, found.Steps, again.Steps)
		require.Equal(t, found.Error(), again.Error())
	}
}

// BenchmarkSchedules explores three clients that take 30 steps each, so it measures the explorer
// alone. One operation is one schedule.
func BenchmarkSchedules(b *testing.B) {
	needTag(b)
	scenario := func(r *explore.Run) {
		var n step.Int64
		for _, name := range []string{"a", "b", "c"} {
			r.Go(name, func() {
				for range 30 {
					n.Add(1)
				}
			})
		}
	}
	for _, c := range []struct {
		name    string
		options func(n int) []explore.Option
	}{
		{"exhaustive", func(n int) []explore.Option {
			return []explore.Option{explore.Exhaustive(math.MaxInt), explore.WithMaxSchedules(n)}
		}},
		{"pct", func(n int) []explore.Option { return []explore.Option{explore.PCT(1, n)} }},
	} {
		b.Run(c.name, func(b *testing.B) {
			result, err := explore.Search(scenario, c.options(b.N)...)
			require.NoError(b, err)
			require.Equal(b, b.N, result.Schedules)
			b.ReportMetric(float64(result.Schedules)/b.Elapsed().Seconds(), "schedules/s")
		})
	}
}

package bench

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type word = [1]uint64

// simulate compares, on a fake clock, contenders "slow" and "fast" that take 4*unit and unit for a
// value. It also returns the time that took, and who made each run.
func simulate(t *testing.T, unit, budget time.Duration) (costs []Cost, took time.Duration, order []string) {
	synctest.Test(t, func(t *testing.T) {
		sleep := func(c Contender[word], n int) (Time, error) {
			order = append(order, c.Name)
			d := map[string]time.Duration{"slow": 4, "fast": 1}[c.Name] * unit * time.Duration(n)
			time.Sleep(d)
			return Time{Clock: d, CPU: 2 * d}, nil
		}
		start := time.Now()
		table, err := Compare([][]Trial{Workload[word](sleep).On(Contender[word]{Name: "slow"}, Contender[word]{Name: "fast"})}, budget, func(float64) {})
		require.NoError(t, err)
		costs, took = table[0], time.Since(start)
	})
	return costs, took, order
}

func TestCompareKeepsToItsBudgetOnAnyMachine(t *testing.T) {
	const budget = 20 * time.Second
	for _, unit := range []time.Duration{20 * time.Nanosecond, time.Microsecond, 10 * time.Millisecond} {
		costs, took, _ := simulate(t, unit, budget)
		assert.InEpsilon(t, budget, took, 0.1)
		assert.InEpsilon(t, float64(4*unit), costs[0].Median, 1e-9)
		assert.InEpsilon(t, float64(unit), costs[1].Median, 1e-9)
		assert.InEpsilon(t, float64(2*unit), costs[1].CPU, 1e-9)
		assert.GreaterOrEqual(t, costs[0].Runs, plannedRounds-1)
	}
}

func TestCompareInterleavesAndMakesSomeRoundsOnAnyBudget(t *testing.T) {
	costs, _, order := simulate(t, time.Second, time.Nanosecond)
	assert.Equal(t, slices.Repeat([]string{"slow", "fast", "fast", "slow"}, 2), order)
	assert.Equal(t, fewestRounds, costs[1].Runs)
}

func TestCostHasTheQuartiles(t *testing.T) {
	s := series{samples: []float64{10, 20, 40, 1000}, cpu: []float64{1, 2, 4, 100}}
	assert.Equal(t, Cost{Low: 17.5, Median: 30, High: 280, CPU: 3, Runs: 4}, s.cost())
	assert.InDelta(t, 0.25, Cost{Low: 9, Median: 10, High: 14}.Spread(), 1e-9)
}

func TestCompareFailsOnAContenderThatChangesValues(t *testing.T) {
	forger := Contender[word]{Name: "forger", New: func(context.Context, int) Pipe[word] {
		return Pipe[word]{Put: func(word) {}, Get: func() word { return word{1} }}
	}}
	_, err := Compare([][]Trial{Workload[word](PingPong[word]).On(forger)}, time.Millisecond, func(float64) {})
	require.ErrorContains(t, err, "forger")
}

package abshist_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// scaled returns how many seeds a property test tries.
func scaled(seeds int) int {
	if testing.Short() {
		return seeds / 10
	}
	return seeds
}

// agreedVerdict requires m to agree with want, which is what brute force says of the same history. It
// returns the rule that m found broken, or "".
func agreedVerdict(t *testing.T, seed uint64, m *abshist.Monitor, want error) abshist.Rule {
	t.Helper()
	require.NotErrorIs(t, want, abshist.ErrBudget, "seed %d", seed)
	var v *abshist.Violation
	if !errors.As(m.Err(), &v) {
		require.NoError(t, want, "seed %d: the monitor missed this", seed)
		return ""
	}
	if v.Rule != abshist.RuleRetired {
		require.Error(t, want, "seed %d: false alarm: %v", seed, v)
		require.True(t, len(v.Cycle) > 0 || len(v.Linearization) > 0 && v.Expected != v.Actual, "seed %d: no witness: %v", seed, v)
	}
	return v.Rule
}

// assertVaried asserts that legal and illegal runs are both common, that each of rules was some run's
// verdict, and that events retired in most runs.
func assertVaried(t *testing.T, runs int, verdicts map[abshist.Rule]int, retired int, rules ...abshist.Rule) {
	t.Helper()
	t.Log("verdicts:", verdicts, "runs with retirement:", retired)
	assert.Greater(t, verdicts[""], runs/4)
	assert.Less(t, verdicts[""], runs*3/4)
	assert.Subset(t, slices.Collect(maps.Keys(verdicts)), rules)
	assert.Greater(t, retired, runs/2)
}

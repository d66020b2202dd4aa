package explore_test

import (
	"fmt"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

func TestScheduleLimitIsReported(t *testing.T) {
	// Two clients of 5 steps have 2, 10 and 42 schedules with up to 0, 1 and 2 preemptions.
	for limit, want := range map[int]string{
		1:  "1 schedule passed: not exhausted",
		2:  "2 schedules passed: not exhausted beyond 0 preemptions",
		9:  "9 schedules passed: not exhausted beyond 0 preemptions",
		10: "10 schedules passed: not exhausted beyond 1 preemption",
		41: "41 schedules passed: not exhausted beyond 1 preemption",
		42: "42 schedules passed: exhausted up to 2 preemptions",
	} {
		result := explore.Check(t, straight(map[string]int{}, 5, 5), explore.WithMaxSchedules(limit))
		assert.Equal(t, want, result.String())
	}
}

func TestBoundHidesADeeperBug(t *testing.T) {
	assert.True(t, explore.Check(t, lostUpdate, explore.Exhaustive(0)).Exhausted)
	_ = find(t, explore.Failure, lostUpdate, explore.Exhaustive(1))
}

func TestExhaustiveTriesEveryNumber(t *testing.T) {
	seen, inSetUp := map[[2]int]bool{}, map[int]bool{}
	result := explore.Check(t, func(r *explore.Run) {
		inSetUp[step.IntN(1000)] = true
		r.Go("dice", func() { seen[[2]int{step.IntN(3), step.IntN(4)}] = true })
	})
	assert.Equal(t, 12, result.Schedules)
	assert.Len(t, seen, 12)
	assert.Len(t, inSetUp, 1)
}

func TestHugeNumberIsCutOffByTheLimit(t *testing.T) {
	result := explore.Check(t, one(func(*explore.Run) { step.IntN(math.MaxInt) }), explore.WithMaxSchedules(50))
	assert.Equal(t, explore.Result{Schedules: 50, Covered: -1}, result)
}

func TestClockStandsStillAndAdvances(t *testing.T) {
	seen := map[[2]time.Duration]bool{}
	explore.Check(t, one(func(*explore.Run) {
		var zero time.Time
		a, b, c := step.Since(zero), step.Since(zero), step.Since(zero)
		seen[[2]time.Duration{b - a, c - b}] = true
	}))
	assert.Equal(t, map[[2]time.Duration]bool{{0, time.Millisecond}: true, {time.Millisecond, 0}: true}, seen)
}

func TestSizesAreTinyByDefaultAndTravelWithTheToken(t *testing.T) {
	scenario := func(r *explore.Run) {
		if require.True(r, step.Exploring()); step.Size(64, 2) == 64 {
			panic("normal")
		}
	}
	explore.Check(t, scenario)
	found := find(t, explore.Panic, scenario, explore.WithNormalSizes())
	_ = find(t, explore.Panic, scenario, explore.Replay(found.Token))
}

func TestSpinnersCannotStarveTheClientTheyWaitFor(t *testing.T) {
	scenario := func(r *explore.Run) {
		var flag step.Bool
		r.Go("first", func() { spinUntil(&flag) })
		r.Go("second", func() { spinUntil(&flag) })
		r.Go("stepless", func() {
			for step.Spin(); !flag.Peek(); {
				step.Spin()
			}
		})
		r.Go("setter", func() {
			step.Yield()
			flag.Store(true)
		})
	}
	assert.True(t, explore.Check(t, scenario, explore.Exhaustive(1), explore.WithMaxSteps(100)).Exhausted)
	explore.Check(t, scenario, explore.PCT(1, 1000), explore.WithMaxSteps(100))
}

func TestSpinnerMayGoOnBeforeABystander(t *testing.T) {
	_ = find(t, explore.Failure, func(r *explore.Run) {
		var flag, bystander step.Bool
		r.Go("spinner", func() {
			if !flag.Load() {
				step.Spin()
				assert.False(r, flag.Load() && !bystander.Load())
			}
		})
		r.Go("setter", func() { flag.Store(true) })
		r.Go("bystander", func() { bystander.Store(true) })
	}, explore.Exhaustive(0))
}

func TestMutexExcludes(t *testing.T) {
	result := explore.Check(t, func(r *explore.Run) {
		var mu step.Mutex
		var n step.Int64
		for range 3 {
			r.Go("client", func() {
				mu.Lock()
				defer mu.Unlock()
				n.Store(n.Load() + 1)
			})
		}
		r.Finally(func() { assert.EqualValues(r, 3, n.Load()) })
	}, explore.Exhaustive(math.MaxInt))
	assert.Equal(t, "6 schedules passed: exhausted", result.String())
}

func TestPCTFollowsItsSeed(t *testing.T) {
	sample := func(seed uint64) map[string]int {
		seen := map[string]int{}
		result := explore.Check(t, straight(seen, 2, 2, 2), explore.PCT(seed, 200))
		assert.Equal(t, explore.Result{Schedules: 200, Covered: -1}, result)
		return seen
	}
	assert.Equal(t, sample(1), sample(1))
	assert.NotEqual(t, sample(1), sample(2))
}

func TestPCTReachesEveryInterleavingGivenDepth(t *testing.T) {
	for depth, want := range map[int]int{1: 2, 6: 20} {
		seen := map[string]int{}
		explore.Check(t, straight(seen, 3, 3), explore.PCT(1, 3000), explore.WithDepth(depth))
		assert.Len(t, seen, want)
	}
}

// The bug needs two preemptions. The noise makes far more schedules than shrinking may list, so only
// editing the schedule can reach that minimum.
func TestPCTFindingIsShrunk(t *testing.T) {
	scenario := func(r *explore.Run) {
		var stage step.Int64
		idle := func() {
			for range 40 {
				step.Yield()
			}
		}
		r.Go("writer", func() {
			stage.Store(1)
			idle()
			stage.Store(2)
			idle()
			stage.Store(3)
		})
		r.Go("reader", func() {
			first := stage.Load()
			idle()
			if stage.Load() == 3 && first == 1 {
				r.Errorf("saw 1 and then 3")
			}
		})
		for range 5 {
			r.Go("noise", idle)
		}
	}
	for seed := range uint64(3) {
		found := find(t, explore.Failure, scenario, explore.PCT(seed, 20_000), explore.WithDepth(20))
		assert.Equal(t, 2, found.Preemptions, "seed %d", seed)
	}
}

func TestNondeterminismIsAnError(t *testing.T) {
	needTag(t)
	for name, strategy := range map[string]explore.Option{"exhaustive": explore.Exhaustive(2), "pct": explore.PCT(1, 10)} {
		runs := 0
		_, err := explore.Search(func(r *explore.Run) {
			runs++
			r.Go("steady", step.Yield)
			r.Go("drifting", func() {
				step.IntN(1 + runs)
				step.Yield()
			})
		}, strategy)
		assert.ErrorIs(t, err, explore.ErrNondeterministic, name)

		var once sync.Once
		result, err := explore.Search(one(func(*explore.Run) { once.Do(func() { panic("only once") }) }), strategy)
		assert.ErrorIs(t, err, explore.ErrNondeterministic, name)
		assert.ErrorContains(t, err, "only once", name)
		assert.Nil(t, result.Finding, name)
	}
}

func TestBadTokens(t *testing.T) {
	token := find(t, explore.Failure, lostUpdate).Token
	bad := []string{"", "x1-", "nonsense\x1b", token[3:], token + "A", token + "!"}
	for i := range token {
		bad = append(bad, token[:i], token[:i]+string(token[i]^1)+token[i+1:])
	}
	for _, text := range bad {
		_, err := explore.Search(lostUpdate, explore.Replay(text))
		require.ErrorIs(t, err, explore.ErrToken, text)
		require.ErrorContains(t, err, "malformed", text)
		require.NotContains(t, err.Error(), "\x1b")
	}

	sameNames := func(r *explore.Run) {
		r.Go("left", func() { step.Yield(); step.Yield() })
		r.Go("right", func() { step.Yield(); step.Yield() })
	}
	for _, other := range []explore.Scenario{lockInversion, sameNames, func(*explore.Run) {}} {
		_, err := explore.Search(other, explore.Replay(token))
		require.ErrorIs(t, err, explore.ErrToken)
		require.ErrorContains(t, err, "another scenario")
	}
}

func TestBadOptionsPanic(t *testing.T) {
	for i, misuse := range []func(){
		func() { explore.Exhaustive(-1) },
		func() { explore.PCT(1, 0) },
		func() { explore.WithDepth(0) },
		func() { explore.WithMaxSchedules(0) },
		func() { explore.WithMaxSteps(0) },
		func() { explore.WithMaxSteps(math.MaxInt) },
		func() { _, _ = explore.Search(nil) },
	} {
		func() {
			defer func() { assert.Regexp(t, "^explore: .*; pass ", fmt.Sprint(recover()), i) }()
			misuse()
		}()
	}
}

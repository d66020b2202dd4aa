package likeness

import (
	"strings"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/sched"
	"github.com/commitpoint/commitpoint/internal/testbed/wild"
)

// renewal gives a new life to an entry that would expire before the first tick.
func renewal(tick, life time.Duration, sweep func(*cache)) explore.Scenario {
	return func(r *explore.Run) {
		c := newCache(tick, sweep)
		c.set(1, tick/2)
		r.Go("renewer", func() { c.set(1, life) })
		r.Go("reader", func() { c.has(1) })
		r.Finally(func() {
			if !c.has(1) {
				r.Errorf("the renewed entry is lost")
			}
			c.close()
		})
	}
}

func TestAJanitorsRaceIsFoundWhateverItsInterval(t *testing.T) {
	needRewriting(t)
	for _, tick := range []time.Duration{time.Minute, time.Hour} {
		for _, life := range []time.Duration{tick, 1000 * tick} {
			for _, strategy := range []explore.Option{explore.Exhaustive(2), explore.PCT(1, 3000)} {
				scenario := renewal(tick, life, (*cache).sweepBlindly)
				result, err := explore.Search(scenario, strategy)
				if err != nil || result.Finding == nil {
					t.Fatalf("a tick of %v and a life of %v: %v, %v", tick, life, result, err)
				}
				again, err := explore.Search(scenario, explore.Replay(result.Finding.Token))
				if err != nil || again.Finding == nil || !strings.Contains(again.Finding.Error(), "the renewed entry is lost") {
					t.Errorf("replayed: %v, %v", again, err)
				}
			}
		}
	}
}

func TestRightfulExpiryIsListedAndRaisesNoAlarm(t *testing.T) {
	needRewriting(t)
	for _, sweep := range []func(*cache){(*cache).sweep, (*cache).flush} {
		readBack := func(r *explore.Run) {
			c := newCache(time.Minute, sweep)
			c.set(0, time.Hour)
			r.Go("main", func() {
				if c.set(1, time.Minute); !c.has(1) {
					r.Errorf("the entry is lost")
				}
			})
		}
		for _, scenario := range []explore.Scenario{readBack, renewal(time.Minute, time.Minute, sweep)} {
			for _, strategy := range []explore.Option{explore.Exhaustive(2), explore.PCT(1, 500)} {
				var explorer sched.Explorer
				result := explore.Check(t, func(r *explore.Run) { explorer = sched.Exploring(); scenario(r) }, strategy)
				if listed, _ := explorer.Caveats(); result.Exhausted || !strings.Contains(strings.Join(listed, ""), "a check FAILED and was not counted") {
					t.Errorf("%v, with %q", result, listed)
				}
			}
		}
	}
}

// hunted returns a cache with an entry that expires at the first tick.
func hunted(sweep func(*cache)) *cache {
	c := &cache{ends: map[int]time.Time{}}
	if sched.Hosting() != nil { // nothing would stop a real janitor
		c = newCache(time.Minute, sweep)
	}
	c.set(1, time.Minute)
	return c
}

func TestAHuntFindsAJanitorsRace(t *testing.T) {
	needRewriting(t)
	report := wild.Report(t, func(t testing.TB) {
		hunt.Custom(t, func() hunt.Ops {
			c, renewed := hunted((*cache).sweepBlindly), false
			return hunt.Ops{"Renew": func() (lost bool) {
				lost, renewed = renewed && !c.has(1), true
				c.set(1, time.Hour)
				return lost
			}}
		}, hunt.WithPlans(30), hunt.WithOneClient("Renew"))
	})
	if !strings.Contains(report, "not linearizable") || !strings.Contains(report, "pass WithoutEarlyTimers") {
		t.Error(report)
	}
}

func TestAHuntPassesRightfulExpiry(t *testing.T) {
	needRewriting(t)
	for _, sweep := range []func(*cache){(*cache).sweep, (*cache).flush} {
		hunt.Custom(t, func() hunt.Ops {
			c := hunted(sweep)
			return hunt.Ops{"Renew": func() { c.set(1, time.Minute) }, "Has": func() bool { return c.has(1) }}
		}, hunt.WithPlans(3))
	}
}

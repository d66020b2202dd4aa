package explore_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// crowd has n clients with a step each, and so n! schedules without a preemption.
func crowd(n int) explore.Scenario {
	return func(r *explore.Run) {
		for range n {
			r.Go("client", step.Yield)
		}
	}
}

// A hurried is a test that is about to time out.
type hurried struct{ *recorder }

func (hurried) Deadline() (time.Time, bool) { return time.Now().Add(20 * time.Millisecond), true }

func TestASearchEndsInTimeAndSaysHowFarItGot(t *testing.T) {
	needTag(t)
	said := &recorder{TB: t}
	assert.False(t, explore.Check(said, crowd(20), explore.WithTime(time.Millisecond), explore.Exhaustive(2)).Exhausted)
	assert.Contains(t, said.log, "no bound on preemptions was finished; its 1ms ran out")

	assert.False(t, explore.Check(hurried{said}, crowd(20)).Exhausted)
	assert.Regexp(t, `its [1-5]ms ran out, and WithTime allows more`, said.log)

	explore.Check(said, crowd(20), explore.WithMaxSchedules(301))
	assert.Contains(t, said.log, "PCT sampled 100 schedules; it stopped at its limit of 301 schedules")

	assert.PanicsWithValue(t, "explore: WithTime is 0s; pass more than 0", func() { explore.WithTime(0) })
}

func TestASearchWhoseBoundIsNamedRunsToItsEnd(t *testing.T) {
	needTag(t)
	slow := func(r *explore.Run) {
		time.Sleep(2 * time.Millisecond)
		crowd(3)(r)
	}
	said := hurried{&recorder{TB: t}}
	assert.True(t, explore.Check(said, slow, explore.Exhaustive(0)).Exhausted)
	assert.Equal(t, 10, explore.Check(said, slow, explore.PCT(1, 10)).Schedules)
}

func TestAPassDoesNotClaimEveryScheduleIfSomethingWasNotScheduled(t *testing.T) {
	needTag(t)
	said := &recorder{TB: t}
	explore.Check(said, func(r *explore.Run) {
		sched.Hosting().Unscheduled("assembly")
		crowd(2)(r)
	}, explore.Exhaustive(2))
	assert.Contains(t, said.log, "finished its schedules with up to 2 preemptions, but they leave out what is listed as not scheduled")
	assert.NotContains(t, said.log, "every schedule")
}

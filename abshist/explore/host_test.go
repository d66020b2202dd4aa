package explore_test

import (
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A word is an atomic variable as rewritten code has them.
type word struct{ v int }

func (w *word) load() int {
	h := sched.Hosting()
	h.Before("Load", unsafe.Pointer(w), nil)
	defer h.After(sched.Read)
	return w.v
}

func (w *word) store(v int) {
	h := sched.Hosting()
	h.Before("Store", unsafe.Pointer(w), nil)
	w.v = v
	h.After(sched.Wrote)
}

func (w *word) await(v int) {
	for w.load() != v {
		continue
	}
}

func exhaust(t *testing.T, scenario explore.Scenario) {
	t.Helper()
	require.True(t, explore.Check(t, scenario, explore.Exhaustive(1)).Exhausted)
}

func TestARetryLoopWithoutSpinIsNoLivelock(t *testing.T) {
	scenario := func(r *explore.Run) {
		var flag word
		r.Go("one waiter", func() { flag.await(1) })
		r.Go("another", func() { flag.await(1) })
		r.Go("setter", func() { flag.store(1) })
	}
	exhaust(t, scenario)
	explore.Check(t, scenario, explore.PCT(1, 50))
}

func TestARetryLoopThatNobodyEndsIsALivelock(t *testing.T) {
	_ = find(t, explore.Livelock, func(r *explore.Run) {
		var flag word
		r.Go("waiter", func() { flag.await(2) })
		r.Go("setter", func() { flag.store(1) })
	})
}

func TestALoopThatWouldEndByItselfMayDoSo(t *testing.T) {
	_ = find(t, explore.Failure, func(r *explore.Run) {
		var flag word
		r.Go("impatient", func() {
			for range 1000 {
				if flag.load() == 1 {
					return
				}
			}
			r.Errorf("gave up")
		})
		r.Go("setter", func() { flag.store(1) })
	})
}

func TestASlotPublishedBeforeItsPlainWriteIsFound(t *testing.T) {
	found := find(t, explore.Failure, func(r *explore.Run) {
		var full word
		slot := 0
		r.Go("writer", func() { full.store(1); slot = 7 })
		r.Go("reader", func() {
			if full.load() == 1 && slot != 7 {
				r.Errorf("the slot is empty")
			}
		})
	})
	assert.Equal(t, 1, found.Preemptions)
}

func TestGoroutinesServeEveryPhaseAndAreNotWaitedFor(t *testing.T) {
	exhaust(t, func(r *explore.Run) {
		var request, reply word
		sched.Hosting().Go(func() {
			for n := 1; ; n++ {
				request.await(n)
				reply.store(n)
			}
		})
		call := func(n int) { request.store(n); reply.await(n) }
		call(1)
		r.Go("client", func() { call(2) })
		r.Finally(func() { call(3) })
	})
}

func TestAGoroutineThatPollsDoesNotHoldUpTheFinalChecks(t *testing.T) {
	var rounds []int
	exhaust(t, func(r *explore.Run) {
		var w word
		h := sched.Hosting()
		h.Go(func() {
			for {
				h.Sleep(0)
				w.store(w.v + 1)
			}
		})
		r.Go("client", func() { w.load() })
		r.Finally(func() { rounds = append(rounds, w.v) })
	})
	assert.Less(t, rounds[0], 3)
	assert.Greater(t, slices.Max(rounds), 30, "some schedule lets it go on")
	assert.Less(t, slices.Max(rounds), 1000)
}

func TestAnAlarmRingsOnceNobodyCanRun(t *testing.T) {
	explore.Check(t, func(r *explore.Run) {
		h, rung := sched.Hosting(), false
		h.Alarm("a timer", time.Hour, func() { rung = true })
		stop := h.Alarm("a timer", time.Minute, func() { r.Errorf("a stopped alarm rang") })
		require.True(r, stop())
		r.Go("sleeper", func() {
			h.Block(sched.OpWait, func() bool { return rung })
			assert.Equal(r, time.Hour, h.Elapsed())
		})
	})
}

func TestWhatWasNotScheduledIsListedAndNeverExhausted(t *testing.T) {
	needTag(t)
	said := &recorder{TB: t}
	result := explore.Check(said, func(r *explore.Run) {
		var w word
		r.Go("a", func() { w.store(1) })
		r.Go("b", func() {
			if w.load() == 0 {
				sched.Hosting().Unscheduled("magic" + sched.Hosting().Here())
			}
		})
	})
	assert.False(t, result.Exhausted)
	assert.Regexp(t, `not exhausted\nnot scheduled:\n  magic at explore/host_test.go:\d+$`, said.log)
}

package likeness

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

func TestSleepMovesTheClock(t *testing.T) {
	hold(t, func() string {
		start := time.Now()
		time.Sleep(time.Millisecond)
		return say(time.Since(start) >= time.Millisecond, time.Until(start) < 0)
	}, "true true")
}

func TestAReportShowsATimeAsOne(t *testing.T) {
	ends(t, explore.Panic, "gets 2100-01-01T01:00:00", func() { <-time.After(time.Hour); panic("late") })
}

func TestTimers(t *testing.T) {
	const listed = "a timer at likeness/time_test.go:"
	holdBut(t, listed, func() string {
		start, timer := time.Now(), time.NewTimer(time.Hour)
		got := say(timer.Stop(), timer.Stop(), timer.Reset(time.Hour), timer.Reset(time.Millisecond))
		select {
		case at := <-timer.C:
			return say(got, at.Sub(start) >= time.Millisecond, timer.Stop())
		case <-time.After(time.Hour):
			return "late"
		}
	}, "true false false true true false")
	holdBut(t, listed, func() string {
		rung := make(chan string)
		time.AfterFunc(time.Microsecond, func() { rung <- "rung" })
		ticker := time.NewTicker(time.Hour)
		defer ticker.Stop()
		ticker.Reset(time.Microsecond)
		<-ticker.C
		return say(<-rung, !(<-ticker.C).IsZero(), time.Tick(0) == nil)
	}, "rung true true")
}

// asInSynctest checks that p has the wanted outcome in a bubble, and in every schedule.
func asInSynctest(t *testing.T, p program, want string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		if got := p(); got != want {
			t.Errorf("in a bubble: got %q, want %q", got, want)
		}
	})
	if sched.Rewritten != "" {
		explore.Check(t, func(r *explore.Run) {
			r.Go("main", func() {
				if got := p(); got != want {
					r.Errorf("got %q, want %q", got, want)
				}
			})
		}, explore.Exhaustive(1), explore.WithoutEarlyTimers())
	}
}

// since leaves out the nanoseconds by which a run's readings differ.
func since(start time.Time) time.Duration { return time.Since(start).Round(time.Millisecond) }

func TestTimePassesAsInSynctest(t *testing.T) {
	asInSynctest(t, func() string {
		var ticks atomic.Int32
		stop := every(10*time.Millisecond, func() { ticks.Add(1) })
		defer stop()
		time.Sleep(105 * time.Millisecond)
		return say(ticks.Load())
	}, "10")
	asInSynctest(t, func() string {
		start, order := time.Now(), make(chan string, 3)
		time.AfterFunc(2*time.Second, func() { order <- say("func", since(start)) })
		together(func() { time.Sleep(time.Hour); order <- say("long", since(start)) },
			func() { time.Sleep(time.Millisecond); order <- say("short", since(start)) })
		return say(<-order, <-order, <-order)
	}, "short 1ms func 2s long 1h0m0s")
	asInSynctest(t, func() string {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		time.Sleep(999 * time.Millisecond)
		before := ctx.Err()
		time.Sleep(2 * time.Millisecond)
		return say(before, ctx.Err())
	}, "<nil> context deadline exceeded")
	asInSynctest(t, func() string { // a ticker drops the ticks that nobody takes, and keeps its beat
		start, ticker := time.Now(), time.NewTicker(time.Second)
		defer ticker.Stop()
		time.Sleep(5500 * time.Millisecond)
		return say((<-ticker.C).Sub(start).Round(time.Millisecond), (<-ticker.C).Sub(start).Round(time.Millisecond))
	}, "1s 6s")
}

func TestATimersChannelShowsNoBuffer(t *testing.T) {
	asInSynctest(t, func() string {
		timer, ticker := time.NewTimer(time.Second), time.NewTicker(time.Second)
		defer ticker.Stop()
		time.Sleep(time.Minute)
		return say(len(timer.C), cap(timer.C), len(ticker.C), cap(ticker.C), cap(make(chan int, 3)), timer.Stop())
	}, "0 0 0 0 3 true")
}

func TestMisusedTimers(t *testing.T) {
	asInSynctest(t, func() string {
		ticker := time.NewTicker(time.Second)
		defer ticker.Stop()
		return say(failure(func() { ticker.Reset(0) }), failure(func() { time.NewTicker(0) }), failure(func() { new(time.Timer).Stop() }))
	}, "non-positive interval for Ticker.Reset non-positive interval for NewTicker time: Stop called on uninitialized Timer")
}

func TestALoopThatWaitsForTheClockIsNoLivelock(t *testing.T) {
	needRewriting(t)
	var n atomic.Int64
	for _, body := range []func(){func() {}, func() { n.Add(1) }, func() { time.Sleep(time.Millisecond) }} {
		explore.Check(t, func(r *explore.Run) {
			r.Go("until a timer", func() {
				var over atomic.Bool
				time.AfterFunc(time.Minute, func() { over.Store(true) })
				for !over.Load() {
					body()
				}
			})
		}, explore.PCT(1, 3))
		explore.Check(t, func(r *explore.Run) {
			r.Go("until a time", func() {
				for end := time.Now().Add(time.Minute); time.Now().Before(end); {
					body()
				}
			})
		}, explore.PCT(1, 3))
	}
}

func TestAHangBesideAJanitorIsFound(t *testing.T) {
	ends(t, explore.LostWakeUp, "main: Wait at likeness/time_test.go", func() {
		every(time.Second, func() {})
		<-make(chan int)
	}, explore.WithMaxSteps(200))
}

func TestTooManyTicksGiveNoVerdict(t *testing.T) {
	needRewriting(t)
	_, err := explore.Search(func(r *explore.Run) {
		every(time.Millisecond, func() {})
		r.Go("main", func() { time.Sleep(time.Hour) })
	}, explore.WithMaxSteps(100))
	if !errors.Is(err, explore.ErrStuck) || !strings.Contains(err.Error(), "timers kept goroutines busy") {
		t.Error(err)
	}
}

func TestATimeOutRacesWithAResult(t *testing.T) {
	hold(t, func() string { return say(within(time.Microsecond, func() {})) }, "true", "false")

	twoJobs := func(mended bool) func() {
		return func() {
			w := &onDemand{mended: mended, jobs: make(chan func(), 2)}
			w.do(func() {})
			w.do(func() {})
		}
	}
	ends(t, explore.LostWakeUp, "a timer fired early", twoJobs(false))
	passes(t, twoJobs(false), explore.WithoutEarlyTimers())
	passes(t, twoJobs(true), explore.WithLeakCheck())
}

func TestOnlyAShortLifeMayEndBetweenTwoCalls(t *testing.T) {
	for _, byClock := range []bool{false, true} {
		readBack := func(life time.Duration) func() {
			return func() {
				if !expiring(life, byClock)() {
					panic("expired")
				}
			}
		}
		ends(t, explore.Panic, "pass WithoutEarlyTimers", readBack(time.Second))
		passes(t, readBack(time.Second), explore.WithoutEarlyTimers())
		holdBut(t, "a check FAILED and was not counted", func() string { readBack(time.Hour)(); return "read" }, "read")
	}
}

func TestATestsWatchdogRaisesNoAlarm(t *testing.T) {
	passes(t, func() {
		done := make(chan bool, 1)
		go func() { done <- within(time.Second, func() {}) }()
		select {
		case <-done:
		case <-time.After(2 * time.Second):
			panic("too slow")
		}
	})
}

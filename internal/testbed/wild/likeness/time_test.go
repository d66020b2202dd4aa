package likeness

import (
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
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

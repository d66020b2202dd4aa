// Package time stands in for time.
package time

import (
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// Now reads the run's clock.
func Now() time.Time {
	if h := sched.Hosting(); h != nil {
		return run.Epoch.Add(run.Now(h))
	}
	return time.Now()
}

// Since is time.Since.
func Since(t time.Time) time.Duration { return Now().Sub(t) }

// Until is time.Until.
func Until(t time.Time) time.Duration { return t.Sub(Now()) }

// Sleep waits for the run's clock, and takes no real time.
func Sleep(d time.Duration) {
	if h := sched.Hosting(); h != nil {
		if h.Sleep(d); sched.Hosting() != nil {
			return
		}
	}
	time.Sleep(d)
}

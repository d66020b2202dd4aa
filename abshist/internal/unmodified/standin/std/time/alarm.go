package time

import (
	"sync"
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/lang"
	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// An alarm is a timer or ticker that was made in a run. It follows the run's clock, unless a goroutine
// outside the run sets it, or may be left waiting for it.
type alarm struct {
	c       chan time.Time // or nil, and it calls f
	f       func()
	repeats bool

	mu       sync.Mutex // never held during a step
	cancel   func() bool
	released bool // it follows the real clock for good
}

func newAlarm(h sched.Host, d time.Duration, a *alarm) *alarm {
	a.set(h, d)
	return a
}

func newChannel() chan time.Time { return lang.MadeForTimer(make(chan time.Time, 1)) }

func (a *alarm) send(now time.Time) {
	select {
	case a.c <- now:
	default:
	}
}

func (a *alarm) set(h sched.Host, d time.Duration) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if h == nil || a.released {
		usesReal()
		a.setReal(d, d)
		return
	}
	if a.c == nil {
		a.cancel = h.Alarm(sched.AfterFunc, d, func() { h.Go(a.f) })
		return
	}
	var stop func() bool
	if ring := func() { a.send(run.Epoch.Add(h.Elapsed())) }; a.repeats {
		stop = h.Ticker(d, func() bool { return len(a.c) == 0 }, ring)
	} else {
		stop = h.Alarm("a timer", d, ring)
	}
	a.cancel = stop
	began := h.Elapsed()
	h.AtRelease(func(now time.Duration) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.released = true; stop() {
			a.setReal(d-(now-began), d)
		}
	})
}

// setReal has the real clock ring a after first and, if it repeats, at every period from then on.
func (a *alarm) setReal(first, period time.Duration) {
	var t *time.Timer
	pending := true
	t = time.AfterFunc(first, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		switch {
		case !pending:
		case a.c == nil:
			sched.GoOutside(a.f)
		case a.repeats:
			a.send(time.Now())
			t.Reset(period)
			return
		default:
			a.send(time.Now())
		}
		pending = false
	})
	a.cancel = func() (was bool) {
		t.Stop()
		was, pending = pending, false
		return was
	}
}

// clear stops the alarm, and reports whether it was still to come. A value that nobody has received has not come.
func (a *alarm) clear() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	pending := a.cancel()
	select {
	case <-a.c:
		return true
	default:
		return pending
	}
}

// change makes one step of f.
func change(op string, f func(sched.Host) bool) bool {
	h := sched.Hosting()
	if h == nil {
		return f(nil)
	}
	h.Before(op, nil, nil)
	pending := f(h)
	h.After(sched.Wrote)
	return pending
}

func (a *alarm) stop() bool { return change("Stop", func(sched.Host) bool { return a.clear() }) }

func (a *alarm) reset(d time.Duration) bool {
	return change("Reset", func(h sched.Host) bool {
		defer a.set(h, d)
		return a.clear()
	})
}

// usesReal records a client's use of a timer that follows the real clock.
func usesReal() {
	if h := sched.Hosting(); h != nil {
		h.Share("a timer made outside the run")
	}
}

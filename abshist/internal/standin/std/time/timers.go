package time

import (
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/standin/lang"
	"github.com/commitpoint/commitpoint/abshist/internal/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A timer that is made in a run follows the run's clock. The schedule does not choose when it fires,
// so it is listed as unscheduled.

type (
	// Timer is time.Timer.
	Timer = timer
	// Ticker is time.Ticker.
	Ticker = ticker
)

type timer struct {
	C     <-chan time.Time
	real  *time.Timer
	alarm *alarm
}

type ticker struct {
	C     <-chan time.Time
	real  *time.Ticker
	alarm *alarm
}

// An alarm sends on c, or else calls f.
type alarm struct {
	c       chan time.Time
	f       func()
	repeats bool
	cancel  func() bool
}

func newAlarm(h sched.Host, d time.Duration, a alarm) *alarm {
	if a.f == nil {
		a.c = lang.Made(make(chan time.Time, 1))
	}
	a.set(h, d)
	return &a
}

func (a *alarm) set(h sched.Host, d time.Duration) {
	h.Unscheduled("a timer" + h.Here())
	var ring func()
	ring = func() {
		if a.f != nil {
			h.Go(a.f)
			return
		}
		a.c <- run.Epoch.Add(h.Elapsed())
		if a.repeats { // but not while nobody listens, or a run that is stuck would never be idle
			a.cancel = h.When(func() bool { return len(a.c) == 0 }, func() { a.cancel = h.Alarm(d, ring) })
		}
	}
	a.cancel = h.Alarm(d, ring)
}

// stop reports whether the alarm was still to come. A value that nobody has received has not come.
func (a *alarm) stop(op string) bool {
	if h := sched.Hosting(); h != nil {
		h.Before(op, nil, nil)
	}
	pending := a.cancel()
	select {
	case <-a.c:
		return true
	default:
		return pending
	}
}

func (a *alarm) reset(d time.Duration) bool {
	h := sched.Hosting()
	if h == nil {
		panic("time: Reset, outside an exploration, of a timer that was made in one; build all state in the scenario's set-up")
	}
	pending := a.stop("Reset")
	a.set(h, d)
	return pending
}

// usesReal records the use of a timer that was made outside the run.
func usesReal() {
	if h := sched.Hosting(); h != nil {
		h.Unscheduled("a timer made outside the run" + h.Here())
		h.Outsiders()
	}
}

// NewTimer is time.NewTimer.
func NewTimer(d time.Duration) *Timer {
	if h := sched.Hosting(); h != nil {
		a := newAlarm(h, d, alarm{})
		return &Timer{C: a.c, alarm: a}
	}
	t := time.NewTimer(d)
	return &Timer{C: t.C, real: t}
}

// After is time.After.
func After(d time.Duration) <-chan time.Time { return NewTimer(d).C }

// AfterFunc is time.AfterFunc.
func AfterFunc(d time.Duration, f func()) *Timer {
	if h := sched.Hosting(); h != nil {
		return &Timer{alarm: newAlarm(h, d, alarm{f: f})}
	}
	return &Timer{real: time.AfterFunc(d, f)}
}

func (t *timer) Stop() bool {
	if t.alarm != nil {
		return t.alarm.stop("Stop")
	}
	return orZero(t.real).Stop()
}

func (t *timer) Reset(d time.Duration) bool {
	if t.alarm != nil {
		return t.alarm.reset(d)
	}
	usesReal()
	return orZero(t.real).Reset(d)
}

// orZero lets the real type say what its zero value does.
func orZero[T any](p *T) *T {
	if p == nil {
		return new(T)
	}
	return p
}

// NewTicker is time.NewTicker.
func NewTicker(d time.Duration) *Ticker {
	if h := sched.Hosting(); h != nil && d > 0 {
		a := newAlarm(h, d, alarm{repeats: true})
		return &Ticker{C: a.c, alarm: a}
	}
	t := time.NewTicker(d)
	return &Ticker{C: t.C, real: t}
}

// Tick is time.Tick.
func Tick(d time.Duration) <-chan time.Time {
	if d <= 0 {
		return nil
	}
	return NewTicker(d).C
}

func (t *ticker) Stop() {
	if t.alarm != nil {
		t.alarm.stop("Stop")
		return
	}
	orZero(t.real).Stop()
}

func (t *ticker) Reset(d time.Duration) {
	if t.alarm != nil && d > 0 {
		t.alarm.reset(d)
		return
	}
	usesReal()
	orZero(t.real).Reset(d)
}

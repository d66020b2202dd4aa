package time

import (
	"time"

	"github.com/commitpoint/commitpoint/internal/sched"
)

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

// NewTimer is time.NewTimer.
func NewTimer(d time.Duration) *Timer {
	if h := sched.Hosting(); h != nil {
		a := newAlarm(h, d, &alarm{c: newChannel()})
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
		return &Timer{alarm: newAlarm(h, d, &alarm{f: f})}
	}
	return &Timer{real: time.AfterFunc(d, func() { sched.GoOutside(f) })}
}

func (t *timer) Stop() bool {
	if t.alarm != nil {
		return t.alarm.stop()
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
		a := newAlarm(h, d, &alarm{c: newChannel(), repeats: true})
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
		t.alarm.stop()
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

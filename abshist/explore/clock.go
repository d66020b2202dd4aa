package explore

import (
	"math"
	"slices"
	"time"
)

// A clock is the time of rewritten code, and what waits for it. It stands nearly still while any
// client has work, so a time-out comes only to those who would otherwise wait for good.
type clock struct {
	now      time.Duration
	stride   time.Duration // of the last leap
	triggers []*trigger
}

// A trigger calls f once: when ready reports true or, if that is nil, at a time.
type trigger struct {
	at    time.Duration
	ready func() bool
	f     func()
}

// endOfTime leaves room for the readings that follow an endless sleep.
const endOfTime = math.MaxInt64 - 1000*time.Hour

func (k *clock) after(d time.Duration) time.Duration { return k.now + max(0, min(d, endOfTime-k.now)) }

// leap moves the clock on for clients that poll it, twice as far each time.
func (k *clock) leap() {
	k.stride = min(max(2*k.stride, time.Microsecond), time.Hour)
	k.now = k.after(k.stride)
}

// nextAlarm returns the first of the earliest triggers that wait for a time, or nil.
func (k *clock) nextAlarm() (next *trigger) {
	for _, t := range k.triggers {
		if t.ready == nil && (next == nil || t.at < next.at) {
			next = t
		}
	}
	return next
}

func (k *clock) add(t *trigger) (stop func() bool) {
	k.triggers = append(k.triggers, t)
	return func() bool { return k.remove(t) }
}

func (k *clock) remove(t *trigger) bool {
	i := slices.Index(k.triggers, t)
	if i >= 0 {
		k.triggers = slices.Delete(k.triggers, i, i+1)
	}
	return i >= 0
}

func (x *execution) Elapsed() time.Duration {
	x.clock.now += time.Microsecond
	return x.clock.now
}

func (x *execution) Alarm(d time.Duration, f func()) (stop func() bool) {
	return x.clock.add(&trigger{at: x.clock.after(d), f: f})
}

func (x *execution) When(ready func() bool, f func()) (stop func() bool) {
	return x.clock.add(&trigger{ready: ready, f: f})
}

// ring calls the triggers that are due.
func (x *execution) ring() {
	for k := &x.clock; len(k.triggers) > 0; x.changes++ {
		due := k.nextAlarm()
		if i := slices.IndexFunc(k.triggers, func(t *trigger) bool { return t.ready != nil && t.ready() }); i >= 0 {
			due = k.triggers[i]
		} else if due == nil || due.at > k.now {
			return
		}
		k.remove(due)
		due.f()
	}
}

// grace is how long a run in which nobody can move waits for a goroutine that is no client.
const grace = 250 * time.Millisecond

func (x *execution) Outsiders() { x.outsiders = true }

// idle passes time when nobody can run, and reports whether that may have helped.
func (x *execution) idle() bool {
	if next := x.clock.nextAlarm(); next != nil {
		x.clock.now = max(x.clock.now, next.at)
		return true
	}
	if !x.outsiders || x.search.waitedInVain && !x.tracing {
		return false
	}
	for range grace / time.Millisecond {
		time.Sleep(time.Millisecond)
		if canRun, _ := x.others(nil); canRun {
			x.Unscheduled("a wait that was ended from outside the run")
			return true
		}
	}
	x.search.waitedInVain = true
	return false
}

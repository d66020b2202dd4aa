package explore

import (
	"math"
	"slices"
	"sync/atomic"
	"time"
)

// A clock is the time of rewritten code, and what waits for it. As in testing/synctest, it moves when
// nobody can run, and then to the next alarm. It also moves for a loop that would otherwise never end
// (retry.go), and when the schedule fires an alarm early (early.go). It never passes an alarm.
type clock struct {
	now time.Duration
	// Each reading is a nanosecond later than the last, as a real clock's may be. Alarms ignore that,
	// so that two which are set for the same time ring together.
	readings time.Duration
	triggers []*trigger

	stride time.Duration // of the last leap
	leaps  int

	haste
}

// A trigger calls f once when ready reports true. If ready is nil it is an alarm, and calls f at a time.
type trigger struct {
	ready func() bool
	f     func()
	over  atomic.Bool // it has rung for good or was stopped, which any goroutine may do

	at    time.Duration
	every time.Duration // a ticker's period
	heard func() bool   // whether a tick would be kept; if not, time does not pass for its sake
	setAt int           // the run's count of dozed steps

	origin
}

func (t *trigger) stop() bool { return t.over.CompareAndSwap(false, true) }

func (t *trigger) isAlarm() bool { return t.ready == nil && !t.over.Load() }

func (t *trigger) due() time.Duration { return t.at + t.slack }

const (
	// endOfTime leaves room for what follows an endless sleep.
	endOfTime = math.MaxInt64 - 1000*time.Hour
	// An alarm that is further off than never is not meant to ring, and does so only to end a wait.
	never = 365 * 24 * time.Hour
)

func (k *clock) after(d time.Duration) time.Duration { return k.now + max(0, min(d, endOfTime-k.now)) }

// nextAlarm returns the first of the earliest alarms, or nil.
func (k *clock) nextAlarm() (next *trigger) {
	for _, t := range k.triggers {
		if t.isAlarm() && (next == nil || t.due() < next.due()) && (t.heard == nil || t.due() <= k.now || t.heard()) {
			next = t
		}
	}
	return next
}

func (x *execution) Elapsed() time.Duration { return x.clock.now + x.clock.readings }

func (x *execution) ReadClock() time.Duration {
	k := &x.clock
	k.readings++
	k.stamped = k.stamped || !callSite().inTest()
	return x.Elapsed()
}

func (x *execution) Alarm(what string, d time.Duration, f func()) (stop func() bool) {
	return x.set(what, d, &trigger{f: f})
}

func (x *execution) Ticker(d time.Duration, heard func() bool, f func()) (stop func() bool) {
	return x.set("a timer", d, &trigger{f: f, every: d, heard: heard})
}

func (x *execution) set(what string, d time.Duration, t *trigger) (stop func() bool) {
	t.at, t.setAt = x.clock.after(d), x.dozed
	x.trackOrigin(t, what)
	x.clock.triggers = append(x.clock.triggers, t)
	return t.stop
}

func (x *execution) When(ready func() bool, f func()) (stop func() bool) {
	t := &trigger{ready: ready, f: f}
	x.clock.triggers = append(x.clock.triggers, t)
	return t.stop
}

const (
	opSleep = "Sleep"
	opYield = "Gosched"
	aSleep  = "a sleep"
)

func (x *execution) Sleep(d time.Duration) {
	if d <= 0 {
		if !x.skips(attempt{op: opYield}, nil, true) {
			x.offer(opYield, nil)
		}
		return
	}
	c, awake := x.running, false
	x.Alarm(aSleep, d, func() { awake = true })
	c.retrying, c.skipped = false, false
	if x.offer(opSleep, func() bool { return awake }); !c.released && x.tracing {
		x.Show(nil, "of "+d.String()+" ends")
	}
}

// ring calls the triggers that are due.
func (x *execution) ring() {
	for k := &x.clock; len(k.triggers) > 0; x.changes++ {
		k.triggers = slices.DeleteFunc(k.triggers, func(t *trigger) bool { return t.over.Load() })
		t := k.nextAlarm()
		if i := slices.IndexFunc(k.triggers, func(t *trigger) bool { return t.ready != nil && t.ready() }); i >= 0 {
			t = k.triggers[i]
		} else if t == nil || t.due() > k.now {
			return
		} else {
			k.noteOrder(t)
		}
		if t.every > 0 && k.now < endOfTime {
			t.at, t.setAt = k.after(t.every-(k.now-t.at)%t.every), x.dozed
			t.f()
		} else if t.stop() {
			t.f()
		}
	}
}

// idle passes time when nobody can run, and reports whether that may have helped.
func (x *execution) idle() bool {
	if x.releaseOverdue(x.clock.now) {
		return true
	}
	next := x.clock.nextAlarm()
	if next == nil || x.ticksInVain() {
		return x.releaseOverdue(endOfTime) || x.awaitOutsiders(endOfTime, true) || x.openGate()
	}
	if !x.awaitOutsiders(next.due()-x.clock.now, next.isWatchdog()) {
		x.clock.now = max(x.clock.now, next.due())
		x.credit = x.search.maxSteps
	}
	return true
}

// leap moves the clock on for clients that do nothing but loop, twice as far each time.
func (x *execution) leap() {
	k := &x.clock
	k.leaps++
	x.releaseOverdue(k.now)
	k.stride = min(max(2*k.stride, time.Microsecond), time.Hour)
	d := k.stride
	if next := k.nextAlarm(); next != nil && next.due()-k.now <= d {
		d = next.due() - k.now
		k.stride = (d + 1) / 2
	}
	if !x.awaitOutsiders(d, false) {
		k.now = k.after(d)
	}
	x.ring()
}

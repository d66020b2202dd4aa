package likeness

import (
	"sync"
	"sync/atomic"
	"time"
)

// This file has code under test that sets timers. Those that a test file sets never fire early.

// every calls f at each tick, until it is stopped.
func every(d time.Duration, f func()) (stop func()) {
	ticker, stopped := time.NewTicker(d), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				f()
			case <-stopped:
				return
			}
		}
	}()
	return func() { close(stopped) }
}

// within reports whether f has returned in time.
func within(d time.Duration, f func()) bool {
	done := make(chan struct{})
	go func() { f(); close(done) }()
	select {
	case <-done:
		return true
	case <-time.After(d):
		return false
	}
}

// onDemand has a worker only while there is work. Unless it is mended, the worker leaves without a last
// look for a job.
type onDemand struct {
	mended bool
	jobs   chan func()

	mu       sync.Mutex
	staffed  bool
	lastBusy atomic.Int64 // reading the clock excuses no hang
}

func (w *onDemand) do(job func()) {
	done := make(chan struct{})
	w.mu.Lock()
	w.jobs <- func() { job(); close(done) }
	if !w.staffed {
		w.staffed = true
		go w.work()
	}
	w.mu.Unlock()
	<-done
}

func (w *onDemand) work() {
	for stays := true; stays; {
		select {
		case job := <-w.jobs:
			job()
			w.lastBusy.Store(time.Now().Unix())
		case <-time.After(time.Minute):
			w.mu.Lock()
			stays = w.mended && len(w.jobs) > 0
			w.staffed = stays
			w.mu.Unlock()
		}
	}
}

// expiring returns a flag that is set until d has passed, by the clock or by a timer.
func expiring(d time.Duration, byClock bool) (isSet func() bool) {
	if byClock {
		end := time.Now().Add(d)
		every(d, func() {})
		return func() bool { return time.Now().Before(end) }
	}
	var expired atomic.Bool
	time.AfterFunc(d, func() { expired.Store(true) })
	return func() bool { return !expired.Load() }
}

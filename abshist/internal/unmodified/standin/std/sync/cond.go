package sync

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type cond sync.Cond

// A sleeper is a client that waits on a Cond.
type sleeper struct {
	on    *cond
	woken chan struct{}
}

// sleepers has them in order of arrival. It is no table of the run's, because any goroutine may wake
// one, and one may outlive its run.
var sleepers struct {
	sync.Mutex
	list  []sleeper
	count atomic.Int32 // while it is 0, nobody takes the lock, which would hide races from the detector
}

// NewCond is sync.NewCond.
func NewCond(l sync.Locker) *Cond { return &Cond{L: l} }

func (c *cond) Wait() {
	h := sched.Hosting()
	if h == nil {
		(*sync.Cond)(c).Wait()
		return
	}
	step(h, "Cond.Wait", c, nil)
	if !hasRealWaiters((*sync.Cond)(c)) {
		(*sync.Cond)(c).Signal() // wakes nobody, but panics if c is a copy
	}
	self := sleeper{c, make(chan struct{})}
	sleepers.Lock()
	sleepers.list = append(sleepers.list, self)
	sleepers.count.Add(1)
	sleepers.Unlock()
	defer rouse(func(s sleeper) bool { return s == self }, false) // if it is aborted

	h.After(sched.Acquired)
	c.L.Unlock()
	if h.Before(sched.OpWait, address(c), run.Closed(self.woken)); sched.Hosting() != nil {
		h.Show(c, "")
	}
	<-self.woken
	c.L.Lock()
}

// rouse wakes the first sleeper that matches, or all that do, and reports whether there was one.
func rouse(matches func(sleeper) bool, all bool) (woke bool) {
	if sleepers.count.Load() == 0 {
		return false
	}
	sleepers.Lock()
	defer sleepers.Unlock()
	sleepers.list = slices.DeleteFunc(sleepers.list, func(s sleeper) bool {
		if woke && !all || !matches(s) {
			return false
		}
		close(s.woken)
		sleepers.count.Add(-1)
		woke = true
		return true
	})
	return woke
}

func (c *cond) Signal()    { c.wake("Signal", false) }
func (c *cond) Broadcast() { c.wake("Broadcast", true) }

func (c *cond) wake(op string, all bool) {
	h, real := sched.Hosting(), (*sync.Cond)(c)
	if h != nil {
		step(h, op, c, nil)
		if hasRealWaiters(real) {
			h.Share("a Cond on which a goroutine outside the run waits")
		}
	}
	woke := rouse(func(s sleeper) bool { return s.on == c }, all)
	if all {
		real.Broadcast()
	} else if !woke {
		real.Signal()
	}
	if h != nil {
		h.After(run.Changed(woke))
	}
}

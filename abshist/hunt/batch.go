package hunt

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A batch is many runs of one plan on real goroutines. Each client goes through all of the runs, and
// meets the others before each, so that their calls start within nanoseconds of each other.
type batch struct {
	*subject
	plan
	runs []*run
	crew

	// late, if set, holds the last client back until the first has returned, or has waited that long.
	late time.Duration

	arrived atomic.Int64 // how often a client has come to the start of a run
}

func (s *subject) newBatch(p plan, runs int) *batch {
	b := &batch{subject: s, plan: p, runs: make([]*run, runs)}
	for i := range b.runs {
		b.runs[i] = s.newRun(p)
	}
	return b
}

// execute returns once every run has ended, or with a panic or a hang.
func (b *batch) execute(patience time.Duration) *failure {
	var setUps atomic.Int64
	b.stalled = b.release
	f := b.supervise(patience, func() int64 { return setUps.Load() + b.returned() }, func() {
		for _, r := range b.runs {
			r.setUp()
			setUps.Add(1)
		}
		var clients sync.WaitGroup
		for i := range b.clients {
			clients.Go(func() { b.guard(func() { b.client(i) }) })
		}
		clients.Wait()
		for _, r := range b.runs {
			if !b.stopped.Load() {
				r.inspect()
			}
		}
	})
	if f != nil && f.kind != violated {
		f.plan = b.plan
		_, f.history = b.unfinished()
	}
	return f
}

// release returns the violation that has left calls waiting, if there is one, and ends their waits.
func (b *batch) release() *failure {
	r, history := b.unfinished()
	f := b.misled(b.plan, history)
	if f != nil {
		r.dropped.Store(true)
		b.stopped.Store(true)
		go b.guard(func() {
			for _, e := range history {
				if e.end == 0 {
					r.instance(call{op: 1 - e.op, args: args{math.MaxInt32 - e.id}}) // a queue's other operation
				}
			}
		})
	}
	return f
}

func (b *batch) client(i int) {
	for n, r := range b.runs {
		// The delay shifts the clients against each other, by anything from an instruction to a call.
		delay := rand.IntN(1 << (2 * (n%6 + 1)))
		if !b.meet(int64((n + 1) * len(b.clients))) {
			return
		}
		for range delay {
			b.stopped.Load()
		}
		if n%7 == 6 && delay%2 == 0 {
			runtime.Gosched() // a client that has no processor gets one
		}
		if b.late > 0 && i == len(b.clients)-1 {
			b.holdBack(&r.parts[1][0])
		}
		r.client(i)
	}
}

// meet waits until there have been so many arrivals, and reports whether the batch goes on. It spins,
// because waking a parked goroutine takes longer than most plans do.
func (b *batch) meet(arrivals int64) bool {
	b.arrived.Add(1)
	for spins := 1; b.arrived.Load() < arrivals && !b.stopped.Load(); spins++ {
		if spins%2048 == 0 {
			runtime.Gosched()
		}
	}
	return !b.stopped.Load()
}

func (b *batch) holdBack(first *slot) {
	for waited := time.Duration(0); waited < b.late && first.end.Load() == 0; time.Sleep(time.Millisecond) {
		if first.start.Load() != 0 {
			waited += time.Millisecond
		}
	}
}

// returned counts the calls that have.
func (b *batch) returned() (n int64) {
	for _, r := range b.runs {
		for _, slots := range r.parts {
			for i := 0; i < len(slots) && slots[i].end.Load() != 0; i++ {
				n++
			}
		}
	}
	return n
}

// unfinished returns the first run in which a call is known not to have returned, and its history.
func (b *batch) unfinished() (*run, []event) {
	for _, r := range b.runs {
		if history := r.history(nil); slices.ContainsFunc(history, func(e event) bool { return e.end == 0 }) {
			return r, history
		}
	}
	return nil, nil
}

package outsiders

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// An executor runs a job on some goroutine of the package's.
type executor func(job func())

func serve(jobs <-chan func()) {
	for job := range jobs {
		job()
	}
}

// eager starts its worker at once.
func eager() executor {
	jobs := make(chan func(), 4)
	go serve(jobs)
	return func(job func()) { jobs <- job }
}

// lazily makes an executor on first use.
func lazily(start func() executor) executor {
	get := sync.OnceValue(start)
	return func(job func()) { get()(job) }
}

// A backlog is a list of jobs under a lock.
type backlog struct {
	sync.Mutex
	jobs []func()
}

func (b *backlog) add(job func()) {
	b.Lock()
	defer b.Unlock()
	b.jobs = append(b.jobs, job)
}

func (b *backlog) drain() {
	b.Lock()
	jobs := b.jobs
	b.jobs = nil
	b.Unlock()
	for _, job := range jobs {
		job()
	}
}

// signalled has a worker that waits on a Cond.
func signalled() executor {
	var b backlog
	filled := sync.NewCond(&b)
	go func() {
		for {
			b.Lock()
			for len(b.jobs) == 0 {
				filled.Wait()
			}
			b.Unlock()
			b.drain()
		}
	}()
	return func(job func()) { b.add(job); filled.Signal() }
}

// polling has a worker that looks for jobs after each pause.
func polling(pause func() func()) func() executor {
	return func() executor {
		var b backlog
		wait := pause()
		go func() {
			for {
				wait()
				b.drain()
			}
		}()
		return b.add
	}
}

const period = 2 * time.Millisecond

func sleeps() func() { return func() { time.Sleep(period) } }

func ticks() func() {
	ticker := time.NewTicker(period)
	return func() { <-ticker.C }
}

func resets() func() {
	timer := time.NewTimer(period)
	return func() { <-timer.C; timer.Reset(period) }
}

func expires() func() {
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), period)
		defer cancel()
		<-ctx.Done()
	}
}

// growing adds a worker for each job, until it has so many.
func growing(most int32) executor {
	jobs := make(chan func(), 4)
	var submitted atomic.Int32
	return func(job func()) {
		if submitted.Load() < most && submitted.Add(1) <= most {
			go serve(jobs)
		}
		jobs <- job
	}
}

// A registry forgets its keys once they have expired.
type registry struct {
	mu     sync.Mutex
	expiry map[*int]time.Time
}

func newRegistry(sweepEvery time.Duration) *registry {
	r := &registry{expiry: map[*int]time.Time{}}
	go func() {
		for range time.Tick(sweepEvery) {
			r.sweep()
		}
	}()
	return r
}

func (r *registry) sweep() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for key, at := range r.expiry {
		if time.Now().After(at) {
			delete(r.expiry, key)
		}
	}
}

func (r *registry) add(key *int, life time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.expiry[key] = time.Now().Add(life)
}

func (r *registry) has(key *int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return !r.expiry[key].IsZero()
}

package main

import (
	"cmp"
	"context"
	"iter"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/optset"
)

// A job is a key of the set. Its id tells apart jobs with the same deadline.
type job struct {
	due  time.Time
	id   uint64
	name string
}

func byDeadline(a, b job) int { return cmp.Or(a.due.Compare(b.due), cmp.Compare(a.id, b.id)) }

// A scheduler holds jobs until they are due. Any goroutine may add, cancel, shed and list them.
type scheduler struct {
	jobs  *optset.Set[job]
	ids   atomic.Uint64
	added chan struct{} // tells next that the earliest job may have changed
}

func newScheduler() *scheduler {
	return &scheduler{jobs: optset.NewFunc(byDeadline), added: make(chan struct{}, 1)}
}

func (s *scheduler) add(name string, due time.Time) job {
	j := job{due, s.ids.Add(1), name}
	s.jobs.Insert(j)
	select {
	case s.added <- struct{}{}:
	default:
	}
	return j
}

// cancel reports whether j was still waiting. If so, it will not run.
func (s *scheduler) cancel(j job) bool { return s.jobs.Remove(j) }

// shed gives up the job that is due last.
func (s *scheduler) shed() (job, bool) { return s.jobs.PopMax() }

// dueFrom lists the jobs that are due at t or later, earliest first.
func (s *scheduler) dueFrom(t time.Time) iter.Seq[job] { return s.jobs.From(job{due: t}) }

// next waits until a job is due, and takes it. One goroutine calls it.
func (s *scheduler) next(ctx context.Context) (job, error) {
	for {
		var due <-chan time.Time
		if j, ok := s.jobs.Min(); ok {
			// PopMin could take a later job, if this one were cancelled just now.
			if !j.due.After(time.Now()) && s.jobs.Remove(j) {
				return j, nil
			}
			due = time.After(time.Until(j.due))
		}
		select {
		case <-due:
		case <-s.added:
		case <-ctx.Done():
			return job{}, ctx.Err()
		}
	}
}

// takeEarly takes the earliest job, due or not.
func (s *scheduler) takeEarly() (job, bool) { return s.jobs.PopMin() }

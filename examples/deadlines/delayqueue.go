package main

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/optset"
)

// A ticket is a job's key. Its number keeps jobs with the same deadline apart, and in the order they came.
type ticket struct {
	due    time.Time
	number uint64
}

func byDeadline(a, b ticket) int {
	return cmp.Or(a.due.Compare(b.due), cmp.Compare(a.number, b.number))
}

// A delayQueue holds jobs until they are due. Any number of goroutines may call its methods.
type delayQueue[T any] struct {
	jobs    *optset.Map[ticket, T]
	numbers atomic.Uint64
	changed chan struct{} // has one sleeping consumer look at the earliest job again
}

func newDelayQueue[T any]() *delayQueue[T] {
	return &delayQueue[T]{jobs: optset.NewMapFunc[ticket, T](byDeadline), changed: make(chan struct{}, 1)}
}

func (q *delayQueue[T]) add(job T, due time.Time) ticket {
	t := ticket{due, q.numbers.Add(1)}
	q.jobs.Store(t, job)
	q.nudge()
	return t
}

// cancel returns t's job, if that was still waiting. No consumer will then get it.
func (q *delayQueue[T]) cancel(t ticket) (T, bool) { return q.jobs.LoadAndDelete(t) }

// reschedule gives t's job another deadline and a new ticket, if it was still waiting.
func (q *delayQueue[T]) reschedule(t ticket, due time.Time) (ticket, bool) {
	job, ok := q.cancel(t)
	if !ok {
		return ticket{}, false
	}
	return q.add(job, due), true
}

// next sleeps until a job is due, and takes it.
func (q *delayQueue[T]) next(ctx context.Context) (job T, err error) {
	defer q.nudge() // this may be the only consumer with an alarm set
	for ctx.Err() == nil {
		if _, job, ok := q.jobs.PopMinUpTo(ticket{time.Now(), math.MaxUint64}); ok {
			return job, nil
		}
		var alarm <-chan time.Time
		if earliest, _, ok := q.jobs.Min(); ok {
			alarm = time.After(time.Until(earliest.due))
		}
		select {
		case <-alarm:
		case <-q.changed:
		case <-ctx.Done():
		}
	}
	return job, ctx.Err()
}

func (q *delayQueue[T]) nudge() {
	select {
	case q.changed <- struct{}{}:
	default:
	}
}

package tsqueue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/internal/queue"
	"github.com/commitpoint/commitpoint/timestamp"
)

// stamp is the paper's newTimestamp.
func (q *pools[T]) stamp() (timestamp.Timestamp, *queue.Failure) {
	if own, ok := q.clock.(*timestamp.CASClock); ok {
		return own.Now(), nil
	}
	return guarded(q.clock.Now)
}

// readClock returns a new start_ts, which must not rule out a value that has been seen.
func (q *pools[T]) readClock(seen timestamp.Timestamp) (uint64, *queue.Failure) {
	var now timestamp.Timestamp
	var f *queue.Failure
	promise := "timestamp.Reader, since it has a Read method"
	if own, ok := q.clock.(*timestamp.CASClock); ok {
		now = own.Read()
	} else if q.reader != nil {
		now, f = guarded(q.reader.Read)
	} else {
		now, f = guarded(q.clock.Now)
		promise = "timestamp.Clock"
	}
	if f == nil && (now.Before(seen) || seen == timestamp.Top()) { // the value could never be removed
		f = &queue.Failure{Panic: fmt.Sprintf("tsqueue: the clock returned %v and later %v; give WithClock one that keeps the promise of %s", seen, now, promise)}
	}
	return now.End, f
}

// guarded calls a method of the user's clock, which may panic.
func guarded(method func() timestamp.Timestamp) (_ timestamp.Timestamp, f *queue.Failure) {
	defer func() {
		if cause := recover(); cause != nil {
			f = &queue.Failure{Panic: cause}
		}
	}()
	return method(), nil
}

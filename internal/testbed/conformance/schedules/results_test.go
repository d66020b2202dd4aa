//go:build abshist && !race

package schedules

import (
	"context"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// These are promises about what a call returns that a history does not record.

func hasFired(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func TestReadyFiresForAValueThatIsTakenAtOnce(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		explore.Check(t, func(r *explore.Run) {
			q := subject.New[int](k)
			r.Go("taker", func() { q.TryDequeue() })
			r.Go("watcher", func() {
				signal := q.Ready()
				if err := q.Enqueue(1); err != nil || !hasFired(signal) {
					r.Fatalf("Ready has not fired after an Enqueue that returned %v", err)
				}
			})
		}, explore.Exhaustive(3))
	})
}

func TestRoomFiresForRoomThatIsTakenAtOnce(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		explore.Check(t, func(r *explore.Run) {
			q := subject.New[int](k.Bounded(1))
			_ = q.Enqueue(1)
			r.Go("filler", func() { _ = q.Enqueue(2) })
			r.Go("watcher", func() {
				signal := q.Room()
				if _, ok := q.TryDequeue(); !ok || !hasFired(signal) {
					r.Fatalf("Room has not fired after a TryDequeue that returned %t", ok)
				}
			})
		}, explore.Exhaustive(2))
	})
}

// The second enqueue offers its value to the parked dequeue, but the first has the only room.
func TestACancelledDequeueReturnsNoValue(t *testing.T) {
	subject.ForEach(t, subject.BothQueues, func(t *testing.T, k subject.Kind) {
		explore.Check(t, func(r *explore.Run) {
			q := subject.New[int](k.Bounded(1))
			ctx, cancel := context.WithCancel(context.Background())
			r.Go("first", func() { _ = q.Enqueue(1) })
			r.Go("consumer", func() {
				if v, err := q.Dequeue(ctx); err != nil && v != 0 {
					r.Fatalf("Dequeue returned %d with %q", v, err)
				}
			})
			r.Go("second", func() { _ = q.EnqueueWait(ctx, 2) })
			r.Go("canceller", func() { step.Yield(); cancel() })
		}, explore.Exhaustive(1))
	})
}

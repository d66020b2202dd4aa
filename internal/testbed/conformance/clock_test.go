package conformance

import (
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/timestamp"
)

// A faultyClock panics once, at the call that takes its fuse to zero.
type faultyClock struct {
	clock timestamp.CASClock
	fuse  atomic.Int64
}

func (c *faultyClock) Now() timestamp.Timestamp {
	if c.fuse.Add(-1) == 0 {
		panic("faulty clock")
	}
	return c.clock.Now()
}

func TestAPanickingClockLosesNoValueAndNoRoom(t *testing.T) {
	panicAtEachReading(t, 1)
	panicAtEachReading(t, 2)
}

func panicAtEachReading(t *testing.T, batch int) {
	const capacity = 3
	for fuse, blown := int64(1), true; blown; fuse++ {
		synctest.Test(t, func(t *testing.T) {
			clock := new(faultyClock)
			clock.fuse.Store(fuse)
			q := subject.New[int](subject.Kind{Capacity: capacity, Clock: func() timestamp.Clock { return clock }})
			var held, panics atomic.Int64
			call := func(f func()) {
				defer func() {
					if cause := recover(); cause != nil {
						assert.Equal(t, "faulty clock", cause)
						panics.Add(1)
					}
				}()
				f()
			}
			put := func() { n, _ := q.EnqueueBatch([]int{1}); held.Add(int64(n)) }
			push := func() {
				if q.EnqueueWait(t.Context(), 1) == nil {
					held.Add(1)
				}
			}
			take := func() { n, _ := q.DequeueBatch(t.Context(), make([]int, batch)); held.Add(-int64(n)) }

			parkInTurn(1, func(int) { call(take) })
			parkInTurn(capacity+5, func(int) { call(push) }) // so other calls read the clock for the last four
			for _, f := range []func(){take, take, take, put, put, take} {
				call(f)
				synctest.Wait()
			}
			blown = clock.fuse.Swap(0) <= 0
			if batch == 1 { // a batch that has values returns them instead
				assert.Equal(t, blown, panics.Load() == 1, "fuse %d", fuse)
			}
			left := drain(q)
			synctest.Wait()
			assert.Len(t, left, int(held.Load()), "fuse %d", fuse)
			n, err := q.EnqueueBatch(upTo(capacity + 1))
			assert.Equal(t, capacity, n, "fuse %d", fuse)
			assert.Equal(t, errFull, err)
			assert.True(t, blown || fuse > 8)
		})
	}
}

package timestamp_test

import (
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/timestamp"
)

func forEachClock(t *testing.T, test func(t *testing.T, newClock func() timestamp.Clock)) {
	t.Run("cas", func(t *testing.T) { test(t, func() timestamp.Clock { return new(timestamp.CASClock) }) })
	t.Run("fetch-add", func(t *testing.T) { test(t, func() timestamp.Clock { return new(timestamp.FetchAddClock) }) })
	t.Run("monotonic", func(t *testing.T) { test(t, func() timestamp.Clock { return new(timestamp.MonotonicClock) }) })
}

// keepPromise calls c, and checks the result against the highest End of the calls that have returned.
func keepPromise(t assert.TestingT, c timestamp.Clock, returned *step.Pointer[timestamp.Timestamp]) bool {
	earlier := returned.Load()
	ts := c.Now()
	for old := earlier; (old == nil || old.End < ts.End) && !returned.CompareAndSwap(old, &ts); {
		old = returned.Load()
	}
	ok := ts.Start <= ts.End && ts.Before(timestamp.Top()) && (earlier == nil || earlier.Before(ts))
	return ok || assert.Fail(t, "the promise is broken", "%v, then %v", earlier, ts)
}

func hammer(t *testing.T, c timestamp.Clock) {
	var returned step.Pointer[timestamp.Timestamp]
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for i := 0; i < 20_000 && keepPromise(t, c, &returned); i++ {
			}
		})
	}
	wg.Wait()
}

func TestLaterCallsGetLaterTimestamps(t *testing.T) {
	forEachClock(t, func(t *testing.T, newClock func() timestamp.Clock) { hammer(t, newClock()) })
}

func TestThePromiseHoldsWhileTimeStandsStill(t *testing.T) {
	forEachClock(t, func(t *testing.T, newClock func() timestamp.Clock) {
		synctest.Test(t, func(t *testing.T) {
			c := newClock()
			hammer(t, c)
			before := c.Now()
			time.Sleep(100 * 365 * 24 * time.Hour)
			assert.True(t, before.Before(c.Now()))
		})
	})
}

func TestThePromiseHoldsUnderEverySchedule(t *testing.T) {
	forEachClock(t, func(t *testing.T, newClock func() timestamp.Clock) {
		explore.Check(t, func(r *explore.Run) {
			c, returned := newClock(), new(step.Pointer[timestamp.Timestamp])
			for i := range 3 {
				r.Go(fmt.Sprint("client ", i), func() {
					keepPromise(r, c, returned)
					keepPromise(r, c, returned)
				})
			}
		})
	})
}

func TestReadLiesBetweenCalls(t *testing.T) {
	for _, c := range []timestamp.Reader{new(timestamp.CASClock), new(timestamp.FetchAddClock)} {
		earlier, read := c.Now(), c.Read()
		assert.Equal(t, read, c.Read())
		assert.False(t, read.Before(earlier))
		assert.True(t, read.Before(c.Now()))
	}
}

func ExampleTimestamp_Before() {
	a, b, c := timestamp.Timestamp{Start: 1, End: 1}, timestamp.Timestamp{Start: 1, End: 2}, timestamp.Timestamp{Start: 2, End: 2}
	fmt.Println(a, "before", c, a.Before(c))
	fmt.Println(b, "is ordered against either:", a.Before(b) || b.Before(c))
	fmt.Println(c.Before(timestamp.Top()), timestamp.Top().Before(timestamp.Top()))
	// Output:
	// (1, 1) before (2, 2) true
	// (1, 2) is ordered against either: false
	// true false
}

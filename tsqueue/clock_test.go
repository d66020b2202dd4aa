package tsqueue

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/timestamp"
)

type clockFunc func() timestamp.Timestamp

func (f clockFunc) Now() timestamp.Timestamp { return f() }

func TestAClockThatRunsBackwardsIsNamed(t *testing.T) {
	now := uint64(100)
	q := New[int](WithClock(clockFunc(func() timestamp.Timestamp {
		now--
		return timestamp.Timestamp{Start: now, End: now}
	})))
	require.NoError(t, q.Enqueue(1))
	defer func() { assert.Contains(t, recover(), "keeps the promise of timestamp.Clock") }()
	q.TryDequeue()
}

// A wideClock gives intervals that end beyond its Read, as timestamp.Reader allows.
type wideClock struct{ now uint64 }

func (c *wideClock) Read() timestamp.Timestamp { return timestamp.Timestamp{Start: c.now, End: c.now} }

func (c *wideClock) Now() timestamp.Timestamp {
	c.now += 10
	return timestamp.Timestamp{Start: c.now, End: c.now + 5}
}

func TestAReaderNeedKeepOnlyItsPromise(t *testing.T) {
	passThrough(t, New[int](WithClock(new(wideClock))), 100)
}

// A shiftedClock inherits a Read that disagrees with its Now.
type shiftedClock struct{ timestamp.CASClock }

func (c *shiftedClock) Now() timestamp.Timestamp {
	ts := c.CASClock.Now()
	return timestamp.Timestamp{Start: ts.Start + 1000, End: ts.End + 1000}
}

func TestAReadThatLagsIsNamed(t *testing.T) {
	defer func() { assert.Contains(t, fmt.Sprint(recover()), "Read") }()
	passThrough(t, New[int](WithClock(new(shiftedClock))), 1)
}

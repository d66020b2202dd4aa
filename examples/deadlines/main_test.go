package main

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		run(&out)
		assert.Equal(t, `   0s  cancelled reminder to billing
100ms  sent      welcome to support
100ms  sent      welcome to billing
200ms  sent      invoice to billing
900ms  still due digest to sales
`, out.String())
	})
}

func TestAnEarlierDeadlineCutsTheSleepShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, start := newDelayQueue[string](), time.Now()
		late := q.add("job", start.Add(time.Hour))
		time.AfterFunc(time.Second, func() { q.reschedule(late, start.Add(time.Minute)) })
		job, err := q.next(t.Context())
		require.NoError(t, err)
		assert.Equal(t, "job", job)
		assert.Equal(t, time.Minute, time.Since(start))
		_, ok := q.reschedule(late, start)
		assert.False(t, ok, "the ticket is spent")
	})
}

// Each consumer takes one job, or gives up early, so the others must take over its alarm.
func TestEachJobIsTakenOnTimeOrCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const jobs = 60
		q, start := newDelayQueue[int](), time.Now()
		dueAt := func(job int) time.Time { return start.Add(time.Duration(1+job/3) * time.Second) }
		var ends [jobs]atomic.Int32
		var wg sync.WaitGroup
		for i := range 2 * jobs {
			wg.Go(func() {
				ctx, stop := context.WithTimeout(t.Context(), []time.Duration{time.Millisecond, time.Hour}[i%2])
				defer stop()
				if job, err := q.next(ctx); err == nil {
					ends[job].Add(1)
					assert.Equal(t, dueAt(job), time.Now())
				}
			})
		}
		synctest.Wait()
		for job := range jobs {
			if ticket := q.add(job, dueAt(job)); job%4 == 0 {
				wg.Go(func() {
					time.Sleep(time.Until(ticket.due))
					if _, ok := q.cancel(ticket); ok {
						ends[job].Add(1)
					}
				})
			}
		}
		wg.Wait()
		for job := range ends {
			assert.EqualValues(t, 1, ends[job].Load(), "job %d", job)
		}
	})
}

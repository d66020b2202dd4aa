package main

import (
	"strings"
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
		assert.Equal(t, `cancelled timeout    due at 150ms
shed      compaction due at 5s
too late  report     due at 600ms
too late  backup     due at 900ms
ran       heartbeat  due at 100ms
ran       retry      due at 200ms
ran early report     due at 600ms
ran early backup     due at 900ms
`, out.String())
	})
}

func TestAnEarlierJobCutsTheWaitShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, start := newScheduler(), time.Now()
		s.add("late", start.Add(time.Hour))
		time.AfterFunc(time.Second, func() { s.add("soon", start.Add(time.Minute)) })
		j, err := s.next(t.Context())
		require.NoError(t, err)
		assert.Equal(t, "soon", j.name)
		assert.Equal(t, time.Minute, time.Since(start))
	})
}

//go:build abshist

package abshist_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
)

func readsAndAWrite(fresh func() (read func() int64, write func(int64))) explore.Scenario {
	return func(r *explore.Run) {
		read, write := fresh()
		rec := abshist.NewRecorder(abshist.RegisterSpec[int64]())
		r.Go("reader", func() {
			rec.Do(0, abshist.Read, 0, read)
			rec.Do(0, abshist.Read, 0, read)
		})
		r.Go("writer", func() {
			rec.Do(1, abshist.Write, 7, func() int64 { write(7); return 0 })
		})
		r.Finally(func() {
			if _, err := rec.Check(context.Background()); err != nil {
				r.Errorf("%v", err)
			}
		})
	}
}

func TestExplorerRunsOthersBetweenRecordedCalls(t *testing.T) {
	require.True(t, explore.Check(t, readsAndAWrite(func() (func() int64, func(int64)) {
		var v step.Int64
		return v.Load, v.Store
	})).Exhausted)

	result, err := explore.Search(readsAndAWrite(func() (func() int64, func(int64)) {
		var v step.Int64
		first := int64(-1)
		return func() int64 {
			if first < 0 {
				first = v.Load()
			}
			return first
		}, v.Store
	}))
	require.NoError(t, err)
	require.NotNil(t, result.Finding, "a register that returns its first read for ever")
	require.Regexp(t, `(?s)reader +return 0.*writer +call write\(7\).*writer +return.*reader +call read\(\).*reader +return 0`, result.Finding.Error())
}

func TestExplorerRefusesRecordedCallsWithoutSteps(t *testing.T) {
	_, err := explore.Search(readsAndAWrite(func() (func() int64, func(int64)) {
		var v int64
		return func() int64 { return v }, func(n int64) { v = n }
	}))
	require.ErrorIs(t, err, explore.ErrNoSteps)
	require.ErrorContains(t, err, "read, write")
}

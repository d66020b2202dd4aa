package ours_test

import (
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/hwqueue"

	"app/ours"
)

func TestOursBesideRewrittenCode(t *testing.T) {
	counts := map[int64]bool{}
	explore.Check(t, func(r *explore.Run) {
		q, n := hwqueue.New[int](), new(ours.Counter)
		r.Go("a", func() { _ = q.Enqueue(1); n.Store(n.Load() + 1) })
		r.Go("b", func() { _ = q.Enqueue(2); n.Store(n.Load() + 1) })
		r.Finally(func() { counts[n.Load()] = true })
	}, explore.Exhaustive(1))
	if !counts[1] || !counts[2] {
		t.Errorf("got the counts %v", counts)
	}
}

//go:build abshist

package optset

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func TestEachCallIsAnEventAtTheApplicationsSite(t *testing.T) {
	m := abshist.NewMonitor()
	s := New[int](WithMonitor(m))
	s.Insert(1)
	s.Contains(1)
	s.Remove(1)
	events := m.Snapshot().Events
	require.Len(t, events, 3)
	for i, op := range []abshist.Op{abshist.Insert, abshist.Contains, abshist.Remove} {
		assert.Equal(t, op, events[i].Op)
		assert.Contains(t, events[i].Site, "checked_test.go:")
	}
}

func TestAPausedLookupHoldsNoRetirementBack(t *testing.T) {
	s := newStage(1, 2)
	finish, most := s.pauseContains(2), 0
	s.set.Remove(stopKey{n: 1})
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		[]func(stopKey) bool{s.set.Insert, s.set.Remove, s.set.Contains}[rng.IntN(3)](stopKey{n: 2})
		most = max(most, s.monitor.Stats().Retained)
	}
	assert.Less(t, most, 400)
	assert.True(t, finish())
	assert.NoError(t, s.monitor.Err())
}

func TestACallThatPanicsIsWithdrawn(t *testing.T) {
	s := newStage(1)
	fail := func() { panic("the comparator fails") }
	assert.Panics(t, func() { s.set.Insert(stopKey{2, &fail}) })
	assert.EqualValues(t, 1, s.monitor.Stats().Withdrawn)
	assert.True(t, s.set.Insert(stopKey{n: 2}))
	assert.NoError(t, s.monitor.Err())
}

func TestASetWithoutAMonitorPanicsWithTheReport(t *testing.T) {
	low, high := new(1), new(2)
	s := filled(NewFunc(func(a, b *int) int { return cmp.Compare(*a, *b) }), low, high)
	*low = 3 // the application breaks its side of the contract
	defer func() {
		err, _ := recover().(error)
		assert.ErrorContains(t, err, "INV_ALG")
		assert.ErrorContains(t, err, "are the keys unchanged?")
	}()
	s.Contains(new(4))
}

func TestSharingAMonitorPanics(t *testing.T) {
	m := abshist.NewMonitor()
	New[int](WithMonitor(m))
	assert.Panics(t, func() { New[int](WithMonitor(m)) })
}

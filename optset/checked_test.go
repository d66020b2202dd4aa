//go:build abshist

package optset

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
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
	s.Min()
	s.Max()
	s.Floor(0)
	s.Ceiling(0)
	s.PopMin()
	s.PopMax()
	s.Remove(1)
	want := strings.Fields("insert(1):true contains(1):true min():1 max():1 floor(0):empty ceiling(0):1 popmin():1 popmax():empty remove(1):false")
	events := m.Snapshot().Events
	require.Len(t, events, len(want))
	for i, e := range events {
		assert.Equal(t, want[i], fmt.Sprintf("%s(%s):%s", e.Op, e.Arg, e.Result))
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

func TestARemoveCommitsTheLookupThatStandsOnItsNode(t *testing.T) {
	s := newStage(1, 3)
	overtake := func() {
		s.set.Remove(stopKey{n: 1})
		for range 500 {
			s.set.Insert(stopKey{n: 2})
			s.set.PopMin()
		}
		s.set.PopMin()
	}
	k, _ := s.set.Ceiling(stopKey{2, &overtake})
	assert.Equal(t, 3, k.n, "it is found on the removed branch")
	assert.Zero(t, s.set.Len())
	assert.NoError(t, s.monitor.Err())
}

func TestACallThatPanicsIsWithdrawn(t *testing.T) {
	s := newStage(1)
	fail := func() { panic("the comparator fails") }
	assert.Panics(t, func() { s.set.Insert(stopKey{2, &fail}) })
	assert.EqualValues(t, 1, s.monitor.Stats().Withdrawn)
	assert.True(t, s.set.Insert(stopKey{n: 2}))
	fail = func() { panic("the comparator fails again") }
	assert.Panics(t, func() { s.set.Floor(stopKey{3, &fail}) })
	assert.EqualValues(t, 2, s.monitor.Stats().Withdrawn)
	assert.True(t, s.set.Remove(stopKey{n: 1}), "the lookup stood on this node")
	assert.NoError(t, s.monitor.Err())
}

func TestASetWithoutAMonitorPanicsWithTheReport(t *testing.T) {
	low, high := new(1), new(2)
	s := filled(NewFunc(func(a, b *int) int { return cmp.Compare(*a, *b) }), low, high)
	*low = 3 // the application breaks its side of the contract
	defer func() {
		err, _ := recover().(error)
		assert.ErrorContains(t, err, "key-changed: a key was changed while present")
	}()
	s.Contains(new(4))
}

func TestSharingAMonitorPanics(t *testing.T) {
	m := abshist.NewMonitor()
	New[int](WithMonitor(m))
	assert.Panics(t, func() { New[int](WithMonitor(m)) })
}

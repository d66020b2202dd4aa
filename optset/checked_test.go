//go:build abshist

package optset

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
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
	s.Lower(2)
	s.Higher(2)
	s.PopMinUpTo(2)
	want := strings.Fields("insert(1):true contains(1):true min():1 max():1 floor(0):empty ceiling(0):1 popmin():1 popmax():empty remove(1):false" +
		" lower(2):empty higher(2):empty popminupto(2):empty")
	events := m.Snapshot().Events
	require.Len(t, events, len(want))
	for i, e := range events {
		assert.Equal(t, want[i], fmt.Sprintf("%s(%s):%s", e.Op, e.Arg, e.Result))
		assert.Contains(t, events[i].Site, "checked_test.go:")
	}
}

func TestEachCallOfAMapIsAnEventWithItsValues(t *testing.T) {
	monitor := abshist.NewMonitor()
	m := NewMap[int, string](WithMonitor(monitor))
	m.Store(1, "a")
	m.Swap(1, "b")
	m.LoadOrStore(1, "c")
	m.LoadOrStore(2, "d")
	m.Update(2, func(v string, _ bool) (string, bool) { return v + "!", true })
	m.Update(3, func(string, bool) (string, bool) { return "", false })
	m.Load(2)
	m.Lower(2)
	m.PopMinUpTo(0)
	m.PopMax()
	m.LoadAndDelete(1)
	m.Delete(1)
	var got []string
	for _, e := range monitor.Snapshot().Events {
		got = append(got, fmt.Sprintf("%s(%s):%s", e.Op, e.Arg, e.Result))
		assert.Contains(t, e.Site, "checked_test.go:")
	}
	assert.Equal(t, []string{
		`store(1, "a"):`, `swap(1, "b"):"a"`, `loadorstore(1, "c"):"b"`, `loadorstore(2, "d"):empty`, `update(2, "d!"):"d"`,
		`update(3):empty`, `load(2):"d!"`, `lower(2):1, "b"`, `popminupto(0):empty`, `popmax():2, "d!"`, `loadanddelete(1):"b"`, `delete(1):`,
	}, got)
}

func TestASnapshotOfAMapIsSavedCheckedAndDrawn(t *testing.T) {
	for seed := range uint64(20) {
		monitor := abshist.NewMonitor(abshist.WithRecent([]int{1000, 30}[seed%2]))
		m := mapOf(custom[int, int](compareAndYield), tinyShape)(WithMonitor(monitor))
		together(3, seed, func(id int, rng *rand.Rand) {
			for i := range 40 {
				m.do(call{mapOps[rng.IntN(len(mapOps))], rng.IntN(12), 100*id + i + 1})
			}
		})
		var file, page bytes.Buffer
		_, err := monitor.Snapshot().WriteTo(&file)
		require.NoError(t, err)
		trace, err := abshist.ReadTrace("map", &file)
		require.NoError(t, err)
		require.Equal(t, monitor.Snapshot().Events, trace.Events)
		require.NoError(t, view.HTML(&page, trace))
		require.Contains(t, page.String(), string(trace.Events[0].Op))
		if trace.Retired > 0 {
			continue
		}
		_, err = trace.Check(t.Context(), 0)
		require.NoError(t, err, "seed %d", seed)
		i := slices.IndexFunc(trace.Events, func(e abshist.TextEvent) bool { return e.Op == abshist.Swap })
		trace.Events[i].Result = "-1"
		_, err = trace.Check(t.Context(), 0)
		require.ErrorContains(t, err, "illegal", "seed %d: nothing stored this value", seed)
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

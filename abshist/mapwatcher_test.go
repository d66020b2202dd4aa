package abshist_test

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A mapScript drives a watcher with one commitment point in each block.
type mapScript[K any] struct {
	*abshist.MapWatcher[K, string]
	m *abshist.Monitor
}

func newMapScript[K any](compare func(a, b K) int) mapScript[K] {
	m := abshist.NewMonitor()
	return mapScript[K]{abshist.WatchMap[K, string](m, compare), m}
}

func (s mapScript[K]) block(f func()) {
	s.Lock()
	defer s.Unlock()
	f()
}

func (s mapScript[K]) start(op abshist.Op, key K, v string) (c *abshist.SetCall[K]) {
	s.block(func() { c = s.Start(0, op, key, v) })
	return c
}

// run commits a call that finds the value of store.
func (s mapScript[K]) run(op abshist.Op, key K, v string, store *abshist.SetCall[K]) *abshist.SetCall[K] {
	c := s.start(op, key, v)
	s.block(func() { s.CommitFound(c, store) })
	return c
}

func TestAMapsFaultsAreNamed(t *testing.T) {
	type script = mapScript[int]
	const legal, result = abshist.RuleLegal, abshist.RuleResult
	for name, c := range map[string]struct {
		run  func(s script, old, current setCall)
		rule abshist.Rule
		want string
	}{
		"a lost store":        {func(s script, old, _ setCall) { s.run(abshist.Load, 1, "", old) }, legal, `expected "b", got "a"`},
		"a lost key":          {func(s script, _, _ setCall) { s.run(abshist.Store, 1, "c", nil) }, legal, `expected "b", got empty`},
		"an old value popped": {func(s script, old, _ setCall) { s.run(abshist.PopMin, 0, "", old) }, legal, `expected 1, "b", got 1, "a"`},
		"a pop beyond its limit": {func(s script, _, current setCall) {
			s.run(abshist.PopMinUpTo, 0, "", current)
		}, legal, "expected 0 or a smaller key"},
		"Lower finds its own key": {func(s script, _, current setCall) { s.run(abshist.Lower, 1, "", current) }, legal, "expected a key below 1"},
		"an equal value of another store": {func(s script, _, current setCall) {
			s.run(abshist.Store, 1, "b", current)
			s.run(abshist.Load, 1, "", current)
		}, legal, "those of different stores"},
		"another value returned": {func(s script, _, current setCall) {
			s.Return(s.run(abshist.Load, 1, "", current), "a", true)
		}, result, `expected "b", got "a"`},
		"another value with the key": {func(s script, _, current setCall) {
			s.ReturnFound(s.run(abshist.Min, 0, "", current), 1, "a", true)
		}, result, `expected 1, "b", got 1, "a"`},
		"an undecided update": {func(s script, _, current setCall) { s.run(abshist.Update, 1, "", current) }, abshist.RuleWellFormed, "before Decide"},
		"a load decided": {func(s script, _, _ setCall) {
			load := s.start(abshist.Load, 1, "")
			s.block(func() { s.Decide(load, "c", true) })
		}, abshist.RuleWellFormed, "only an update"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newMapScript(cmp.Compare[int])
			old := s.run(abshist.Store, 1, "a", nil)
			current := s.run(abshist.Swap, 1, "b", old)
			require.NoError(t, s.m.Err())
			c.run(s, old, current)
			assert.Equal(t, c.rule, violationOf(t, s.m.Err()).Rule)
			assert.ErrorContains(t, s.m.Err(), c.want)
		})
	}
}

func TestAChangedKeyIsFoundWhereverCallsLook(t *testing.T) {
	s, keys := newMapScript(func(a, b *int) int { return cmp.Compare(*a, *b) }), make([]int, 50)
	s.MutableKeys()
	for i := range keys {
		keys[i] = i
		s.run(abshist.Store, &keys[i], "", nil)
	}
	keys[40] = 45
	for range keys {
		s.run(abshist.Load, new(-1), "", nil)
	}
	assert.Equal(t, abshist.RuleKeyChanged, violationOf(t, s.m.Err()).Rule)
	assert.ErrorContains(t, s.m.Err(), "the key of #41 is no longer below that of #42")
}

func TestMapWatcherMisusePanics(t *testing.T) {
	assert.PanicsWithValue(t, "abshist: WatchMap: the comparator is nil; pass one, such as cmp.Compare", func() { abshist.WatchMap[int, int](nil, nil) })
	s := newMapScript(cmp.Compare[int])
	s.start(abshist.Load, 1, "")
	assert.PanicsWithValue(t, "abshist: MutableKeys: a call has already started; call it straight after WatchSet or WatchMap", s.MutableKeys)
	assert.Panics(t, func() { s.start(abshist.Insert, 1, "") })
}

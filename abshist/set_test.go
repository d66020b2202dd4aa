package abshist_test

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

type setCall = *abshist.SetCall[int]

// A setScript drives a watcher with one commitment point in each block.
type setScript struct {
	*abshist.SetWatcher[int]
	m *abshist.Monitor
}

func newSetScript(opts ...abshist.MonitorOption) setScript {
	m := abshist.NewMonitor(opts...)
	return setScript{abshist.WatchSet(m, cmp.Compare[int]), m}
}

func (s setScript) block(f func()) {
	s.Lock()
	defer s.Unlock()
	f()
}

func (s setScript) start(op abshist.Op, key int) (c setCall) {
	s.block(func() { c = s.Start(abshist.Caller(0), op, key) })
	return c
}

// update runs a successful insert or remove.
func (s setScript) update(op abshist.Op, key int) setCall {
	c := s.start(op, key)
	s.block(func() { s.CommitUpdate(c, true) })
	return c
}

func (s setScript) churn(key, rounds int) {
	for range rounds {
		s.update(abshist.Insert, key)
		s.update(abshist.Remove, key)
	}
}

// On {1, 2}, Con(2) pauses on node 1. Both keys are removed, a second Con(2) returns false, and
// the first goes on to node 2 and returns true.
func TestThePrintedSetRuleIsRejectedAndTheRepairedOneAccepted(t *testing.T) {
	run := func(commit func(s setScript, insert, first, remove, second setCall)) error {
		s := newSetScript()
		s.update(abshist.Insert, 1)
		insert, first := s.update(abshist.Insert, 2), s.start(abshist.Contains, 2)
		s.update(abshist.Remove, 1)
		remove, second := s.update(abshist.Remove, 2), s.start(abshist.Contains, 2)
		commit(s, insert, first, remove, second)
		return s.m.Err()
	}

	// A contains follows the update that it saw, and precedes each event on its key that does not
	// precede it. For the second that is the first; for the first there is then none.
	v := violationOf(t, run(func(s setScript, insert, first, remove, second setCall) {
		s.block(func() { s.Complete(second, false); s.Order(remove, second); s.Order(second, first) })
		require.NoError(t, s.m.Err())
		s.block(func() { s.Complete(first, true); s.Order(insert, first) })
	}))
	assert.Equal(t, abshist.RuleLegal, v.Rule)
	assert.Equal(t, "insert(2):true remove(2):true contains(2):true", spell(v.Linearization))
	assert.Contains(t, v.Error(), "expected false, got true")
	assert.Contains(t, v.Error(), "set_test.go:")

	assert.NoError(t, run(func(s setScript, insert, first, _, second setCall) {
		s.block(func() { s.CommitAbsent(second) })
		s.block(func() { s.CommitPresent(first, insert) })
	}))
}

func TestSetFaultsAreNamed(t *testing.T) {
	const insert, remove, contains = abshist.Insert, abshist.Remove, abshist.Contains
	for name, c := range map[string]struct {
		run  func(s setScript)
		rule abshist.Rule
		want string
	}{
		"inserted twice":   {func(s setScript) { s.update(insert, 1); s.update(insert, 1) }, abshist.RuleLegal, "expected false, got true"},
		"removed, unknown": {func(s setScript) { s.update(insert, 1); s.update(remove, 2) }, abshist.RuleLegal, "expected false, got true"},
		"a key missed": {func(s setScript) {
			s.update(insert, 1)
			c := s.start(contains, 1)
			s.block(func() { s.CommitAbsent(c) })
		}, abshist.RuleAcyclic, "#1 already precedes #2"},
		"a removed key seen": {func(s setScript) {
			added := s.update(insert, 1)
			s.update(remove, 1)
			c := s.start(contains, 1)
			s.block(func() { s.CommitPresent(c, added) })
		}, abshist.RuleAcyclic, "#2 already precedes #3"},
		"another key seen": {func(s setScript) {
			added, c := s.update(insert, 1), s.start(contains, 2)
			s.block(func() { s.CommitPresent(c, added) })
		}, abshist.RuleLegal, "expected false, got true"},
		"a key seen before its insert commits": {func(s setScript) {
			adding, c := s.start(insert, 1), s.start(contains, 1)
			s.block(func() { s.CommitPresent(c, adding) })
		}, abshist.RuleWellFormed, "no successful insert"},
		"a remove that finds its key and leaves it": {func(s setScript) {
			added, c := s.update(insert, 1), s.start(remove, 1)
			s.block(func() { s.CommitPresent(c, added) })
		}, abshist.RuleWellFormed, "CommitUpdate"},
		"an insert that misses its key and leaves it out": {func(s setScript) {
			c := s.start(insert, 1)
			s.block(func() { s.CommitAbsent(c) })
		}, abshist.RuleLegal, "expected true, got false"},
		"an edge left out": {func(s setScript) {
			c := s.start(contains, 1)
			s.update(insert, 1)
			s.block(func() { s.Complete(c, false) })
		}, abshist.RuleLegal, "expected true, got false"},
		"another result":      {func(s setScript) { s.Return(s.update(insert, 1), false) }, abshist.RuleResult, "expected true, got false"},
		"return, uncompleted": {func(s setScript) { s.Return(s.start(insert, 1), false) }, abshist.RuleResult, "before its event is completed"},
		"completed twice": {func(s setScript) {
			c := s.update(insert, 1)
			s.block(func() { s.CommitUpdate(c, true) })
		}, abshist.RuleWellFormed, "second time"},
		"placed among retired events": {func(s setScript) {
			c, first := s.start(contains, 1), s.update(insert, 1)
			s.update(remove, 1)
			s.churn(1, 200)
			s.block(func() { s.Complete(c, false); s.Order(c, first) })
		}, abshist.RuleRetired, "WithRecent"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSetScript()
			c.run(s)
			assert.Equal(t, c.rule, violationOf(t, s.m.Err()).Rule)
			assert.ErrorContains(t, s.m.Err(), c.want)
		})
	}
}

func TestSetWatcherMisusePanics(t *testing.T) {
	assert.PanicsWithValue(t, "abshist: WatchSet: the comparator is nil; pass one, such as cmp.Compare", func() { abshist.WatchSet[int](nil, nil) })
	assert.PanicsWithValue(t, `abshist: Start: a set has no operation "push"; pass Insert, Remove, Contains, Min, Max, Floor, Ceiling, Lower, Higher, PopMin, PopMinUpTo or PopMax`, func() { newSetScript().start(abshist.Push, 1) })
}

// An operation that helps may complete updates that belong ahead of completed ones.
func TestUpdatesMayBePlacedBeforeEarlierOnes(t *testing.T) {
	s := newSetScript()
	insert, remove := s.start(abshist.Insert, 1), s.start(abshist.Remove, 1)
	last := s.update(abshist.Insert, 1)
	s.block(func() {
		s.Complete(insert, true)
		s.Complete(remove, true)
		s.Order(insert, remove)
		s.Order(remove, last)
	})
	c := s.start(abshist.Contains, 1)
	s.block(func() { s.CommitPresent(c, last) })
	assert.NoError(t, s.m.Err())
}

func TestStalledSetCallsHoldNothingBack(t *testing.T) {
	s := newSetScript(abshist.WithRecent(8))
	insert := s.update(abshist.Insert, 1)
	present, absent, update := s.start(abshist.Contains, 1), s.start(abshist.Remove, 1), s.start(abshist.Insert, 1)
	s.update(abshist.Remove, 1)
	for i := range 2000 {
		s.churn(1, 1-i/1000) // the second half only reads
		c := s.start(abshist.Contains, 1)
		s.block(func() { s.CommitAbsent(c) })
		require.Less(t, s.m.Stats().Retained, 40)
	}
	s.block(func() { s.CommitPresent(present, insert) })
	s.block(func() { s.CommitUpdate(update, true) })
	s.block(func() { s.CommitAbsent(absent) })
	assert.NoError(t, s.m.Err())
	assert.NoError(t, s.m.Snapshot().WellFormed())
}

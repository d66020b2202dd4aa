package abshist_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// find runs an ordered call that returns the key which insert added.
func (s setScript) find(op abshist.Op, key int, insert setCall) setCall {
	c := s.start(op, key)
	s.block(func() { s.CommitFound(c, insert) })
	return c
}

// On {5}, a Min reads 5. Then 3 is inserted.
func TestAnOrderedCallIsNotJustALookupOfItsResult(t *testing.T) {
	run := func(beforeThree bool) error {
		s := newSetScript()
		five, least := s.update(abshist.Insert, 5), s.start(abshist.Min, 0)
		three := s.update(abshist.Insert, 3)
		s.block(func() {
			s.CompleteFound(least, five)
			if s.Order(five, least); beforeThree {
				s.Order(least, three)
			}
		})
		return s.m.Err()
	}
	v := violationOf(t, run(false))
	assert.Equal(t, "insert(3):true min():5", spell(v.Linearization))
	assert.Contains(t, v.Error(), "expected 3 or a smaller key, got 5")
	assert.NoError(t, run(true))
}

// On {5}, a Min reads 5. Then 5 is removed, and 3 comes and goes.
func TestAnOrderedCallCannotBePlacedKeyByKey(t *testing.T) {
	s := newSetScript()
	five, least := s.update(abshist.Insert, 5), s.start(abshist.Min, 0)
	noFive := s.update(abshist.Remove, 5)
	s.update(abshist.Insert, 3)
	noThree := s.update(abshist.Remove, 3)
	s.block(func() { s.CompleteFound(least, five); s.Order(least, noFive); s.Order(noThree, least) })
	assert.Equal(t, abshist.RuleAcyclic, violationOf(t, s.m.Err()).Rule)
}

func TestOrderedFaultsAreNamed(t *testing.T) {
	const legal, wellFormed = abshist.RuleLegal, abshist.RuleWellFormed
	for name, c := range map[string]struct {
		run  func(s setScript, three, five setCall)
		rule abshist.Rule
		want string
	}{
		"a key passed over":       {func(s setScript, three, _ setCall) { s.find(abshist.Floor, 6, three) }, legal, "expected 5 or a larger key, got 3"},
		"its own key passed over": {func(s setScript, _, five setCall) { s.find(abshist.Ceiling, 3, five) }, legal, "expected 3 or a smaller key, got 5"},
		"the wrong side":          {func(s setScript, three, _ setCall) { s.find(abshist.Ceiling, 4, three) }, legal, "expected 4 or a larger key, got 3"},
		"not empty":               {func(s setScript, _, _ setCall) { s.find(abshist.PopMax, 0, nil) }, legal, "got empty"},
		"popped twice": {func(s setScript, three, _ setCall) {
			s.find(abshist.PopMin, 0, three)
			s.find(abshist.PopMin, 0, three)
		}, legal, "expected anything but 3, got 3"},
		"a pop that is not ordered against a lookup": {func(s setScript, three, _ setCall) {
			pop, c := s.start(abshist.PopMin, 0), s.start(abshist.Contains, 3)
			s.block(func() { s.CommitPresent(c, three) })
			s.block(func() { s.CompleteFound(pop, three) })
		}, legal, "expected false, got true"},
		"another result":             {func(s setScript, three, _ setCall) { s.ReturnFound(s.find(abshist.Min, 0, three), 5, true) }, abshist.RuleResult, "expected 3, got 5"},
		"no result":                  {func(s setScript, three, _ setCall) { s.ReturnFound(s.find(abshist.Min, 0, three), 3, false) }, abshist.RuleResult, "expected 3, got empty"},
		"a key that was never added": {func(s setScript, _, _ setCall) { s.find(abshist.Min, 0, s.start(abshist.Insert, 1)) }, wellFormed, "no successful insert"},
		"a key from Contains":        {func(s setScript, three, _ setCall) { s.find(abshist.Contains, 3, three) }, wellFormed, "are for ordered calls"},
		"a truth from Min":           {func(s setScript, _, _ setCall) { s.update(abshist.Min, 0) }, wellFormed, "CommitFound"},
		"a call without a key compared": {func(s setScript, three, _ setCall) {
			c := s.start(abshist.Min, 0)
			s.block(func() { s.Compare(c, three) })
		}, wellFormed, "Compare takes"},
		"placed among retired events": {func(s setScript, three, _ setCall) {
			c := s.start(abshist.Min, 0)
			s.churn(1, 200)
			s.block(func() { s.CompleteFound(c, three) })
		}, abshist.RuleRetired, "WithRecent"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSetScript()
			c.run(s, s.update(abshist.Insert, 3), s.update(abshist.Insert, 5))
			assert.Equal(t, c.rule, violationOf(t, s.m.Err()).Rule)
			assert.ErrorContains(t, s.m.Err(), c.want)
		})
	}
}

func TestStalledOrderedCallsHoldNothingBack(t *testing.T) {
	s := newSetScript(abshist.WithRecent(8))
	floor, pop, insert := s.start(abshist.Floor, 5000), s.start(abshist.PopMin, 0), s.start(abshist.Insert, -1)
	for k := range 2000 {
		s.find(abshist.PopMin, 0, s.update(abshist.Insert, k))
		require.Less(t, s.m.Stats().Retained, 40)
	}
	s.block(func() { s.CommitUpdate(insert, true) })
	s.block(func() { s.CommitFound(floor, insert) })
	s.block(func() { s.CommitFound(pop, insert) })
	assert.NoError(t, s.m.Err())
	assert.Equal(t, 8, s.m.Stats().Retained)
}

func TestOrderedCallsSurviveAFile(t *testing.T) {
	s := newSetScript()
	nine := s.update(abshist.Insert, 9)
	s.find(abshist.Floor, 8, nil)
	s.find(abshist.Ceiling, 8, nine)
	s.find(abshist.PopMax, 0, nine)
	var file bytes.Buffer
	_, err := s.m.Snapshot().WriteTo(&file)
	require.NoError(t, err)
	trace, err := abshist.ReadTrace("set", &file)
	require.NoError(t, err)
	assert.Equal(t, "insert(9):true floor(8):empty ceiling(8):9 popmax():9", spell(trace.Events))
}

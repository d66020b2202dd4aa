package optset

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A stopKey is a number. If it has a stop, a search for it calls that once, standing on node 1.
type stopKey struct {
	n    int
	stop *func()
}

// A stage is a set too small to have hints, in which a Contains can be paused.
type stage struct {
	set     *Set[stopKey]
	monitor *abshist.Monitor
}

func newStage(keys ...int) stage {
	m := abshist.NewMonitor()
	s := stage{monitor: m, set: NewFunc(func(a, b stopKey) int {
		if a.n == 1 && b.stop != nil && *b.stop != nil {
			stop := *b.stop
			*b.stop = nil
			stop()
		}
		return cmp.Compare(a.n, b.n)
	}, WithMonitor(m))}
	for _, k := range keys {
		s.set.Insert(stopKey{n: k})
	}
	return s
}

// pauseContains starts Contains(k), and returns once that stands on node 1.
func (s stage) pauseContains(k int) (finish func() bool) {
	turn, result := make(chan struct{}), make(chan bool)
	stop := func() {
		turn <- struct{}{}
		<-turn
	}
	go func() { result <- s.set.Contains(stopKey{k, &stop}) }()
	<-turn
	return func() bool {
		turn <- struct{}{}
		return <-result
	}
}

// requireEdges checks the edges that the ghost code has added to real time.
func (s stage) requireEdges(t *testing.T, want ...string) {
	require.NoError(t, s.monitor.Err())
	if !abshist.Enabled {
		return
	}
	history, labels := s.monitor.Snapshot(), map[abshist.EventID]string{}
	for _, e := range history.Events {
		labels[e.ID] = fmt.Sprintf("%s(%c):%s", e.Op, e.Arg[1], e.Result)
	}
	var edges []string
	for _, e := range history.Edges {
		edges = append(edges, labels[e.From]+" -> "+labels[e.To])
	}
	assert.Equal(t, want, edges)
}

func TestThePapersScenario(t *testing.T) {
	s := newStage(1, 2, 4)
	two, three := s.pauseContains(2), s.pauseContains(3)
	require.True(t, s.set.Remove(stopKey{n: 1}))
	require.True(t, s.set.Remove(stopKey{n: 2}))
	assert.True(t, two(), "Con(2) finds its key on the removed branch")
	require.True(t, s.set.Insert(stopKey{n: 3}))
	assert.False(t, three(), "Con(3) passes the new node by")
	s.requireEdges(t, "contains(2):true -> remove(2):true", "contains(3):false -> insert(3):true")
}

// Package abshist's tests show that the printed rule fails on this run.
func TestTheCounterExampleToThePrintedRule(t *testing.T) {
	s := newStage(1, 2)
	first := s.pauseContains(2)
	require.True(t, s.set.Remove(stopKey{n: 1}))
	require.True(t, s.set.Remove(stopKey{n: 2}))
	assert.False(t, s.set.Contains(stopKey{n: 2}))
	assert.True(t, first())
	s.requireEdges(t, "contains(2):true -> remove(2):true")
}

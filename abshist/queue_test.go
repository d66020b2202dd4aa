package abshist_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A queueScript drives a watcher with one commitment point in each block.
type queueScript[T any] struct {
	*abshist.QueueWatcher[T]
	m *abshist.Monitor
}

func newQueueScript[T any](opts ...abshist.MonitorOption) queueScript[T] {
	m := abshist.NewMonitor(opts...)
	return queueScript[T]{abshist.WatchQueue[T](m), m}
}

func (s queueScript[T]) block(f func()) {
	s.Lock()
	defer s.Unlock()
	f()
}

func (s queueScript[T]) startEnqueue(v T) (e *abshist.QueueEvent[T]) {
	s.block(func() { e = s.StartEnqueue(abshist.Caller(0), v) })
	return e
}

func (s queueScript[T]) startDequeue() (d *abshist.QueueEvent[T]) {
	s.block(func() { d = s.StartDequeue(abshist.Caller(0)) })
	return d
}

func (s queueScript[T]) enqueue(v T) *abshist.QueueEvent[T] {
	e := s.startEnqueue(v)
	s.block(func() { s.CompleteEnqueue(e) })
	return e
}

func (s queueScript[T]) dequeue(e *abshist.QueueEvent[T]) *abshist.QueueEvent[T] {
	d := s.startDequeue()
	s.block(func() { s.Take(d, e) })
	return d
}

func (s queueScript[T]) close() { s.block(func() { s.Close(abshist.Caller(0)) }) }

// printedTake is the ghost code of both queues' figures, in a run where no other enqueue is in a
// pool, or completed and untaken, and no other dequeue is pending: one edge is all that it adds.
func printedTake(s queueScript[int], d, e *abshist.QueueEvent[int]) {
	s.CompleteDequeue(d, e)
	s.Order(e, d)
}

func TestPrintedQueueRulesAreRejectedAndRepairedOnesAccepted(t *testing.T) {
	type takeRule func(s queueScript[int], d, e *abshist.QueueEvent[int])
	for name, run := range map[string]func(s queueScript[int], take takeRule){
		"time-stamped: Enq(1) pauses before insert": func(s queueScript[int], take takeRule) {
			one, two, d := s.startEnqueue(1), s.enqueue(2), s.startDequeue()
			s.block(func() { s.Order(two, d) }) // the scan
			s.block(func() { take(s, d, two) })
			s.block(func() { s.CompleteEnqueue(one) })
		},
		"Herlihy-Wing: Enq(1) holds slot 1 and has not written it": func(s queueScript[int], take takeRule) {
			one, two := s.startEnqueue(1), s.startEnqueue(2)
			s.block(func() { s.CompleteEnqueue(two) })
			d := s.startDequeue()
			s.block(func() { take(s, d, two) })
			s.block(func() { s.CompleteEnqueue(one) })
		},
	} {
		t.Run(name, func(t *testing.T) {
			printed, repaired := newQueueScript[int](), newQueueScript[int]()
			run(printed, printedTake)
			v := violationOf(t, printed.m.Err())
			assert.Equal(t, "enqueue(1) enqueue(2) dequeue():2", spell(v.Linearization))
			assert.Contains(t, v.Error(), "expected 1, got 2")
			assert.Contains(t, v.Error(), "queue_test.go:")

			run(repaired, func(s queueScript[int], d, e *abshist.QueueEvent[int]) { s.Take(d, e) })
			assert.NoError(t, repaired.m.Err())
		})
	}
}

func TestOrderingATakeBeforePendingDequeuesClosesACycle(t *testing.T) {
	s := newQueueScript[int]()
	z := s.startDequeue()
	s.block(func() { s.Mark(z) })
	d := s.dequeue(s.enqueue(1))
	s.block(func() { s.Order(d, z) }) // as printed
	s.block(func() { s.Empty(z) })
	assert.Equal(t, "dequeue():empty enqueue(1) dequeue():1", spell(rotateTo("empty", violationOf(t, s.m.Err()).Cycle)))
}

func rotateTo(result string, cycle []abshist.TextEvent) []abshist.TextEvent {
	i := max(0, slices.IndexFunc(cycle, func(e abshist.TextEvent) bool { return e.Result == result }))
	return slices.Concat(cycle[i:], cycle[:i])
}

func TestQueueFaultsAreNamed(t *testing.T) {
	for name, c := range map[string]struct {
		run  func(s queueScript[int])
		rule abshist.Rule
		want string
	}{
		"overtaking": {func(s queueScript[int]) { s.enqueue(1); s.dequeue(s.enqueue(2)) }, abshist.RuleAcyclic, "#1 already precedes #2"},
		"false empty": {func(s queueScript[int]) {
			s.enqueue(1)
			z := s.startDequeue()
			s.block(func() { s.CompleteDequeue(z, nil) })
		}, abshist.RuleLegal, "expected 1, got empty"},
		"delivered twice":     {func(s queueScript[int]) { e := s.enqueue(1); s.dequeue(e); s.dequeue(e) }, abshist.RuleLegal, "expected empty, got 1"},
		"taken unwritten":     {func(s queueScript[int]) { s.dequeue(s.startEnqueue(1)) }, abshist.RuleLegal, "not completed"},
		"another value":       {func(s queueScript[int]) { s.Return(s.dequeue(s.enqueue(1)), 7, true) }, abshist.RuleResult, "expected 1, got 7"},
		"value dropped":       {func(s queueScript[int]) { s.Return(s.dequeue(s.enqueue(1)), 0, false) }, abshist.RuleResult, "expected 1, got empty"},
		"return, uncompleted": {func(s queueScript[int]) { s.Return(s.startDequeue(), 0, false) }, abshist.RuleResult, "before its event is completed"},
		"completed twice": {func(s queueScript[int]) {
			e := s.enqueue(1)
			s.block(func() { s.CompleteEnqueue(e) })
		}, abshist.RuleWellFormed, "second time"},
		"accepted after Close": {func(s queueScript[int]) {
			e := s.startEnqueue(1)
			s.close()
			s.block(func() { s.CompleteEnqueue(e) })
		}, abshist.RuleLegal, "expected closed, got accepted"},
		"full after Close": {func(s queueScript[int]) {
			s.close()
			s.block(func() { s.Full(s.StartEnqueue(0, 1)) })
		}, abshist.RuleLegal, "expected closed, got full"},
		"refused while open": {func(s queueScript[int]) {
			s.block(func() { s.Closed(s.StartEnqueue(0, 1)) })
		}, abshist.RuleLegal, "expected accepted, got closed"},
		"drained while open": {func(s queueScript[int]) { s.block(func() { s.Drained(0) }) }, abshist.RuleLegal, "expected false, got true"},
		"closed with a value left": {func(s queueScript[int]) {
			s.enqueue(1)
			s.close()
			s.block(func() { s.Closed(s.StartDequeue(0)) })
		}, abshist.RuleAcyclic, "#3 dequeue(): closed"},
		"a refused value delivered": {func(s queueScript[int]) {
			e := s.startEnqueue(1)
			s.block(func() { s.Full(e) })
			s.dequeue(e)
		}, abshist.RuleLegal, "was refused"},
		"helped": {func(s queueScript[int]) {
			d := s.dequeue(s.enqueue(1))
			s.block(func() { s.Helped(d, abshist.Caller(0)) })
			s.Return(d, 7, true)
		}, abshist.RuleResult, "#2 was helped"},
		"wrong kind of event": {func(s queueScript[int]) { s.dequeue(s.startDequeue()) }, abshist.RuleWellFormed, "enqueue"},
		"edge from a pending event": {func(s queueScript[int]) {
			a, b := s.startEnqueue(1), s.startEnqueue(2)
			s.block(func() { s.Order(a, b) })
		}, abshist.RuleWellFormed, "complete it first"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newQueueScript[int]()
			c.run(s)
			assert.Equal(t, c.rule, violationOf(t, s.m.Err()).Rule)
			assert.ErrorContains(t, s.m.Err(), c.want)
		})
	}
}

// An operation that helps may complete events that belong ahead of completed ones.
func TestATakeMayBePlacedBeforeAnEarlierOne(t *testing.T) {
	s := newQueueScript[int]()
	e, d := s.startEnqueue(1), s.startDequeue()
	e2, d2 := s.enqueue(2), s.startDequeue()
	s.block(func() { s.CompleteDequeue(d2, e2) })
	s.block(func() {
		s.CompleteEnqueue(e)
		s.CompleteDequeue(d, e)
		s.Order(e, d)
		s.Order(e, e2)
		s.Order(d, d2)
	})
	assert.NoError(t, s.m.Err())
}

func TestValuesAreComparedShallowly(t *testing.T) {
	s := newQueueScript[any]()
	counter, list := new(int), []int{1}
	for _, v := range []any{math.NaN(), func() {}, counter, list, map[int]int{}, nil, struct{ f func() }{}} {
		d := s.dequeue(s.enqueue(v))
		*counter++
		list[0]++
		s.Return(d, v, true)
	}
	require.NoError(t, s.m.Err())
	s.Return(s.dequeue(s.enqueue(list)), slices.Clone(list), true)
	assert.Equal(t, abshist.RuleResult, violationOf(t, s.m.Err()).Rule)
}

func TestStalledOperationsHoldNothingBack(t *testing.T) {
	s := newQueueScript[int](abshist.WithRecent(8))
	s.dequeue(s.enqueue(0))
	parked, marked, producer := s.startDequeue(), s.startDequeue(), s.startEnqueue(-1)
	s.block(func() { s.Mark(marked) })
	for v := range 5000 {
		s.dequeue(s.enqueue(v))
		z := s.startDequeue()
		s.block(func() { s.Empty(z) })
		require.Less(t, s.m.Stats().Retained, 40)
	}
	assert.Less(t, len(s.m.Snapshot().Edges), 40)
	s.block(func() { s.Empty(marked) })
	s.block(func() { s.CompleteEnqueue(producer) })
	s.block(func() { s.Take(parked, producer) })
	assert.NoError(t, s.m.Err())
	assert.NoError(t, s.m.Snapshot().WellFormed())
}

func TestAReusedEventHasNothingOfItsPast(t *testing.T) {
	s := newQueueScript[string](abshist.WithRecent(4))
	s.ReuseEvents()
	seen := map[*abshist.QueueEvent[string]]bool{}
	for i := range 1000 {
		v := strconv.Itoa(i)
		e := s.enqueue(v)
		d := s.dequeue(e)
		s.Return(d, v, true)
		z := s.startDequeue()
		s.block(func() { s.Empty(z) })
		s.Return(z, "", false)
		seen[e], seen[d], seen[z] = true, true, true

		events := s.m.Snapshot().Events
		last := events[len(events)-3:]
		require.Equal(t, []string{strconv.Quote(v), strconv.Quote(v), "empty"}, []string{last[0].Arg, last[1].Result, last[2].Result})
	}
	assert.NoError(t, s.m.Err())
	assert.Less(t, len(seen), 50)
}

func TestAStaleMarkIsStillChecked(t *testing.T) {
	s := newQueueScript[int](abshist.WithRecent(2))
	first, z := s.enqueue(0), s.startDequeue()
	s.block(func() { s.Mark(z) }) // wrongly: the queue holds a value
	s.dequeue(first)
	for v := range 100 {
		s.dequeue(s.enqueue(v))
	}
	s.block(func() { s.Empty(z) })
	assert.Equal(t, abshist.RuleAcyclic, violationOf(t, s.m.Err()).Rule)
}

package abshist_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A queueTwin makes the same random commitments to a watcher and to a whole history. They follow
// the repaired rules, except that now and then an edge is left out, a stray one is added, or the
// wrong result is given. An enqueue's value is its identifier.
type queueTwin struct {
	rng    *rand.Rand
	sloppy float64
	usual  bool // Take and Empty add the watcher's edges, and it reuses its events
	closes bool // enqueues are refused, and in time the queue is closed
	w      *abshist.QueueWatcher[int]
	h      intQueueHistory
	events map[abshist.EventID]*abshist.QueueEvent[int]

	pending   []abshist.EventID
	queued    []abshist.EventID       // completed and untaken, in order of completion
	takes     [][2]abshist.EventID    // enqueue and dequeue
	marks     map[abshist.EventID]int // len(takes) when a dequeue saw nothing queued
	closed    abshist.EventID         // the first close
	returning []abshist.EventID       // dequeues that the open block has completed
}

// closingSpec is a queue that can be closed. It has no capacity, so a call that is refused is entered
// under an operation of its own, whose result says whether the refusal was possible.
type closingSpec struct {
	abshist.Spec[[]int, int, abshist.Maybe[int]]
}

const (
	findsFull    abshist.Op = "finds it full"
	findsDrained abshist.Op = "finds it drained"
	closedMark              = -1 // follows the last value of a closed queue
)

var isClosed = abshist.Some(closedMark)

func (s closingSpec) Apply(state []int, op abshist.Op, arg int) ([]int, abshist.Maybe[int], error) {
	at := slices.Index(state, closedMark)
	switch {
	case op == abshist.Close && at < 0:
		return s.Spec.Apply(state, abshist.Enqueue, closedMark)
	case (op == abshist.Enqueue || op == findsFull) && at >= 0, op == findsDrained && at == 0:
		return state, isClosed, nil
	case op == abshist.Enqueue, op == abshist.Dequeue && at != 0:
		return s.Spec.Apply(state, op, arg)
	}
	return state, noValue, nil
}

func (q *queueTwin) slip() bool { return q.rng.Float64() < q.sloppy }

func (q *queueTwin) isEnqueue(id abshist.EventID) bool { return q.h.Events[id-1].Op == abshist.Enqueue }

func (q *queueTwin) order(a, b abshist.EventID) {
	if q.usual {
		q.h.Order(a, b)
	} else if !q.slip() {
		q.orderBoth(a, b)
	}
}

func (q *queueTwin) orderBoth(a, b abshist.EventID) {
	q.h.Order(a, b)
	q.w.Order(q.events[a], q.events[b])
}

func (q *queueTwin) orderBeforeUntaken(a abshist.EventID, order func(a, b abshist.EventID)) {
	for _, x := range slices.Concat(q.queued, q.pending) {
		if q.isEnqueue(x) {
			order(a, x)
		}
	}
}

func (q *queueTwin) start() {
	id := abshist.EventID(len(q.h.Events) + 1)
	if q.rng.IntN(5) < 2 {
		q.h.Start(0, abshist.Enqueue, int(id))
		q.events[id] = q.w.StartEnqueue(0, int(id))
	} else {
		q.h.Start(0, abshist.Dequeue, 0)
		q.events[id] = q.w.StartDequeue(0)
	}
	q.pending = append(q.pending, id)
}

func (q *queueTwin) finish(id abshist.EventID) {
	q.pending = slices.DeleteFunc(q.pending, func(x abshist.EventID) bool { return x == id })
	mark, marked := q.marks[id]
	switch {
	case q.rng.IntN(20) == 0:
		q.w.Withdraw(q.events[id]) // in the history it just stays uncompleted
	case q.isEnqueue(id) && q.closes && (q.closed != 0) != q.slip():
		q.h.Complete(id, isClosed)
		q.w.Closed(q.events[id])
		q.followClose(id)
	case q.isEnqueue(id) && q.closes && q.rng.IntN(4) == 0:
		q.h.Events[id-1].Op = findsFull
		q.h.Complete(id, noValue)
		q.w.Full(q.events[id])
	case q.isEnqueue(id):
		q.h.Complete(id, noValue)
		q.w.CompleteEnqueue(q.events[id])
		q.queued = append(q.queued, id)
	case q.seemsDrained():
		q.w.Closed(q.events[id])
		q.drained(id)
		q.returning = append(q.returning, id)
	case marked:
		q.empty(id, mark)
	case len(q.queued) == 0 || q.slip():
		q.empty(id, len(q.takes))
	default:
		q.take(id)
	}
}

func (q *queueTwin) seemsDrained() bool {
	return q.closes && q.rng.IntN(2) == 0 && (q.closed != 0 || q.slip()) && (len(q.queued) == 0 || q.slip())
}

// drained does to the history what Closed and Drained do to the watcher.
func (q *queueTwin) drained(z abshist.EventID) {
	q.h.Events[z-1].Op = findsDrained
	q.h.Complete(z, isClosed)
	if len(q.takes) > 0 {
		q.h.Order(q.takes[len(q.takes)-1][1], z)
	}
	q.orderBeforeUntaken(z, q.h.Order)
	q.followClose(z)
}

func (q *queueTwin) followClose(id abshist.EventID) {
	if q.closed != 0 {
		q.h.Order(q.closed, id)
	}
}

func (q *queueTwin) take(d abshist.EventID) {
	i := q.rng.IntN(len(q.queued))
	if q.h.Events[q.queued[0]-1].End < q.h.Events[q.queued[i]-1].Start && !q.slip() {
		i = 0
	}
	e := q.queued[i]
	q.queued = slices.Delete(q.queued, i, i+1)
	q.h.Complete(d, abshist.Some(int(e)))
	if q.returning = append(q.returning, d); q.usual {
		q.w.Take(q.events[d], q.events[e])
	} else {
		q.w.CompleteDequeue(q.events[d], q.events[e])
	}
	q.order(e, d)
	if len(q.takes) > 0 {
		q.order(q.takes[len(q.takes)-1][1], d)
	}
	q.orderBeforeUntaken(e, q.order)
	q.takes = append(q.takes, [2]abshist.EventID{e, d})
}

func (q *queueTwin) empty(z abshist.EventID, mark int) {
	q.h.Complete(z, noValue)
	if q.returning = append(q.returning, z); q.usual {
		q.w.Empty(q.events[z])
	} else {
		q.w.CompleteDequeue(q.events[z], nil)
	}
	if mark > 0 {
		q.order(q.takes[mark-1][1], z)
	}
	if mark < len(q.takes) {
		q.order(z, q.takes[mark][0])
	} else {
		q.orderBeforeUntaken(z, q.order)
	}
}

func (q *queueTwin) act() {
	if q.closes && len(q.h.Events) > 8 && q.rng.IntN(12) == 0 {
		if id := q.h.Start(0, abshist.Close, 0); q.seemsDrained() {
			q.w.Drained(0)
			q.drained(id)
		} else {
			q.w.Close(0)
			q.h.Complete(id, noValue)
			q.closed = cmp.Or(q.closed, id)
		}
		return
	}
	if len(q.pending) == 0 || len(q.pending) < 5 && q.rng.IntN(2) == 0 {
		q.start()
		return
	}
	id := q.pending[q.rng.IntN(len(q.pending))]
	switch {
	case !q.isEnqueue(id) && len(q.queued) == 0 && q.rng.IntN(2) == 0:
		q.marks[id] = len(q.takes)
		q.w.Mark(q.events[id])
	case q.slip() && len(q.queued) > 0:
		q.orderBoth(q.queued[q.rng.IntN(len(q.queued))], slices.Concat(q.queued, q.pending)[q.rng.IntN(len(q.queued)+len(q.pending))])
	default:
		q.finish(id)
	}
}

func (q *queueTwin) block() {
	q.w.Lock()
	for q.act(); q.rng.IntN(4) == 0; {
		q.act()
	}
	q.w.Unlock()
	for _, d := range q.returning {
		result := q.h.Events[d-1].Result
		q.w.Return(q.events[d], result.Value, result.OK && result != isClosed)
	}
	q.returning = nil
}

func TestQueueCheckAgreesWithBruteForce(t *testing.T) {
	runs := scaled(1500)
	details := map[string]bool{}
	verdicts, retired := map[abshist.Rule]int{}, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := abshist.NewMonitor(abshist.WithRecent(1 + rng.IntN(4)))
		q := &queueTwin{
			rng: rng, sloppy: []float64{0, 0.03, 0.1, 0.2}[seed%4], w: abshist.WatchQueue[int](m),
			events: map[abshist.EventID]*abshist.QueueEvent[int]{}, marks: map[abshist.EventID]int{},
		}
		q.closes = seed/4%2 == 1
		if q.usual = seed/8%3 == 0; q.usual {
			q.w.ReuseEvents()
		}
		var verdict abshist.Rule
		for len(q.h.Events) < 24 && verdict == "" {
			q.block()
			verdict = agreedVerdict(t, seed, m, abshist.CheckEvery(closingSpec{abshist.QueueSpec[int]()}, &q.h, 0))
		}
		if q.sloppy == 0 && verdict != "" {
			require.Failf(t, "the repaired rules were rejected", "seed %d: %v", seed, m.Err())
		}
		if verdicts[verdict]++; verdict != "" {
			details[m.Snapshot().Violation.Detail] = true
		}
		if m.Snapshot().Retired > 0 {
			retired++
		}
	}
	assertVaried(t, runs, verdicts, retired, abshist.RuleAcyclic, abshist.RuleLegal, abshist.RuleOrder)
	assert.Less(t, verdicts[abshist.RuleRetired], runs/50)
	assert.Contains(t, details, "an enqueue that found the queue open does not precede the close")
	assert.Contains(t, details, "a call that found the queue closed does not follow a close")
}

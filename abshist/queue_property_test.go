package abshist_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A queueTwin makes the same random commitments to a watcher and to a whole history. They follow
// the repaired rules, except that now and then an edge is left out, a stray one is added, or the
// wrong value is taken. An enqueue's value is its identifier.
type queueTwin struct {
	rng    *rand.Rand
	sloppy float64
	w      *abshist.QueueWatcher[int]
	h      intQueueHistory
	events map[abshist.EventID]*abshist.QueueEvent[int]

	pending []abshist.EventID
	queued  []abshist.EventID       // completed and untaken, in order of completion
	takes   [][2]abshist.EventID    // enqueue and dequeue
	marks   map[abshist.EventID]int // len(takes) when a dequeue saw nothing queued
}

func (q *queueTwin) slip() bool { return q.rng.Float64() < q.sloppy }

func (q *queueTwin) isEnqueue(id abshist.EventID) bool { return q.h.Events[id-1].Op == abshist.Enqueue }

func (q *queueTwin) order(a, b abshist.EventID) {
	if !q.slip() {
		q.h.Order(a, b)
		q.w.Order(q.events[a], q.events[b])
	}
}

func (q *queueTwin) orderBeforeUntaken(a abshist.EventID) {
	for _, x := range slices.Concat(q.queued, q.pending) {
		if q.isEnqueue(x) {
			q.order(a, x)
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
	case q.isEnqueue(id):
		q.h.Complete(id, noValue)
		q.w.CompleteEnqueue(q.events[id])
		q.queued = append(q.queued, id)
	case marked:
		q.empty(id, mark)
	case len(q.queued) == 0 || q.slip():
		q.empty(id, len(q.takes))
	default:
		q.take(id)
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
	q.w.CompleteDequeue(q.events[d], q.events[e])
	q.order(e, d)
	if len(q.takes) > 0 {
		q.order(q.takes[len(q.takes)-1][1], d)
	}
	q.orderBeforeUntaken(e)
	q.takes = append(q.takes, [2]abshist.EventID{e, d})
}

func (q *queueTwin) empty(z abshist.EventID, mark int) {
	q.h.Complete(z, noValue)
	q.w.CompleteDequeue(q.events[z], nil)
	if mark > 0 {
		q.order(q.takes[mark-1][1], z)
	}
	if mark < len(q.takes) {
		q.order(z, q.takes[mark][0])
	} else {
		q.orderBeforeUntaken(z)
	}
}

func (q *queueTwin) act() {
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
		q.order(q.queued[q.rng.IntN(len(q.queued))], slices.Concat(q.queued, q.pending)[q.rng.IntN(len(q.queued)+len(q.pending))])
	default:
		q.finish(id)
	}
}

func TestQueueCheckAgreesWithBruteForce(t *testing.T) {
	runs := scaled(1500)
	verdicts, retired := map[abshist.Rule]int{}, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := abshist.NewMonitor(abshist.WithRecent(1 + rng.IntN(4)))
		q := &queueTwin{
			rng: rng, sloppy: []float64{0, 0.03, 0.1, 0.2}[seed%4], w: abshist.WatchQueue[int](m),
			events: map[abshist.EventID]*abshist.QueueEvent[int]{}, marks: map[abshist.EventID]int{},
		}
		var verdict abshist.Rule
		for len(q.h.Events) < 24 && verdict == "" {
			q.w.Lock()
			for q.act(); rng.IntN(4) == 0; {
				q.act()
			}
			q.w.Unlock()

			verdict = agreedVerdict(t, seed, m, abshist.CheckEvery(abshist.QueueSpec[int](), &q.h, 0))
		}
		if q.sloppy == 0 && verdict != "" {
			require.Failf(t, "the repaired rules were rejected", "seed %d: %v", seed, m.Err())
		}
		verdicts[verdict]++
		if m.Snapshot().Retired > 0 {
			retired++
		}
	}
	assertVaried(t, runs, verdicts, retired, abshist.RuleAcyclic, abshist.RuleLegal, abshist.RuleOrder)
	assert.Less(t, verdicts[abshist.RuleRetired], runs/50)
}

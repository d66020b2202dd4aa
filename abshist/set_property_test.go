package abshist_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// A setRun is a random run of a correct set with two keys. A call looks at its key at one instant,
// and if that leaves it nothing to change, it may commit any time later.
type setRun struct {
	rng     *rand.Rand
	w       *abshist.SetWatcher[int]
	calls   []*setRunCall
	pending []*setRunCall
	updates [2][]*setRunCall // the successful ones, by key
	commit  func(c *setRunCall, result bool)
}

type setRunCall struct {
	*abshist.SetCall[int]
	id  abshist.EventID
	op  abshist.Op
	key int
	gap int // how many updates of the key it saw, or -1 before it has looked
}

func (c *setRunCall) sawKey() bool { return c.gap%2 == 1 }

func (c *setRunCall) changes(result bool) bool { return result && c.op != abshist.Contains }

func (r *setRun) start() *setRunCall {
	ops := []abshist.Op{abshist.Insert, abshist.Remove, abshist.Contains}
	c := &setRunCall{id: abshist.EventID(len(r.calls) + 1), op: ops[r.rng.IntN(3)], key: r.rng.IntN(5) / 4, gap: -1}
	c.SetCall = r.w.Start(0, c.op, c.key)
	r.calls, r.pending = append(r.calls, c), append(r.pending, c)
	return c
}

// advance takes one step of a pending call. It favours the newest, so that others stall.
func (r *setRun) advance() {
	i := max(r.rng.IntN(len(r.pending)), r.rng.IntN(len(r.pending)), r.rng.IntN(len(r.pending)))
	c := r.pending[i]
	looking := c.gap < 0
	if looking {
		c.gap = len(r.updates[c.key])
	}
	result := c.sawKey() != (c.op == abshist.Insert)
	if looking && !c.changes(result) {
		return
	}
	if r.pending = slices.Delete(r.pending, i, i+1); r.rng.IntN(20) == 0 {
		r.w.Withdraw(c.SetCall) // in a history it just stays uncompleted
		return
	}
	if r.commit(c, result); c.changes(result) {
		r.updates[c.key] = append(r.updates[c.key], c)
	}
}

func (r *setRun) shouldStart() bool {
	return len(r.pending) == 0 || len(r.pending) < 4 && r.rng.IntN(3) == 0
}

// A setTwin makes the same commitments to a watcher and to a whole history. They follow the
// repaired rules, except that now and then an edge is left out, a stray one is added, or a result
// is wrong.
type setTwin struct {
	setRun
	sloppy float64
	h      abshist.History[int, bool]
}

func (s *setTwin) slip() bool { return s.rng.Float64() < s.sloppy }

func (s *setTwin) completed(c *setRunCall) bool { return s.h.Events[c.id-1].Completed() }

func (s *setTwin) order(a, b *setRunCall) {
	if !s.slip() {
		s.h.Order(a.id, b.id)
		s.w.Order(a.SetCall, b.SetCall)
	}
}

func (s *setTwin) place(c *setRunCall, result bool) {
	committed := result != (s.slip() && s.rng.IntN(8) == 0)
	s.h.Complete(c.id, committed)
	s.w.Complete(c.SetCall, committed)
	updates := s.updates[c.key]
	if c.changes(result) {
		for _, e := range s.calls {
			if e != c && e.key == c.key && s.completed(e) {
				s.order(e, c)
			}
		}
		return
	}
	if c.gap > 0 {
		s.order(updates[c.gap-1], c)
	}
	if c.gap < len(updates) {
		s.order(c, updates[c.gap])
	}
}

func (s *setTwin) act() {
	recent := func() *setRunCall { return s.calls[max(0, len(s.calls)-1-s.rng.IntN(4))] }
	switch {
	case s.shouldStart():
		c := s.start()
		s.h.Start(0, c.op, c.key)
	case s.slip():
		if a, b := recent(), recent(); a != b && s.completed(a) && (s.completed(b) || slices.Contains(s.pending, b)) {
			s.order(a, b)
		}
	default:
		s.advance()
	}
}

func TestSetCheckAgreesWithBruteForce(t *testing.T) {
	runs := scaled(1500)
	verdicts, retired := map[abshist.Rule]int{}, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := abshist.NewMonitor(abshist.WithRecent(1 + rng.IntN(8)))
		s := &setTwin{sloppy: []float64{0, 0.03, 0.1, 0.2}[seed%4]}
		s.setRun = setRun{rng: rng, w: abshist.WatchSet(m, cmp.Compare[int]), commit: s.place}
		var verdict abshist.Rule
		for len(s.calls) < 24 && verdict == "" {
			s.w.Lock()
			for s.act(); rng.IntN(2) == 0; {
				s.act()
			}
			s.w.Unlock()

			verdict = agreedVerdict(t, seed, m, abshist.CheckEvery(abshist.SetSpec[int](), &s.h, 0))
		}
		if verdict != "" && verdict != abshist.RuleRetired {
			require.NotZero(t, s.sloppy, "seed %d: the repaired rules were rejected: %v", seed, m.Err())
		}
		verdicts[verdict]++
		if m.Snapshot().Retired > 0 {
			retired++
		}
	}
	assertVaried(t, runs, verdicts, retired, abshist.RuleAcyclic, abshist.RuleLegal)
	assert.Less(t, verdicts[abshist.RuleRetired], runs/10)
}

// mirrorSet returns a hook that copies a set's commitment points to h.
func mirrorSet(h *abshist.History[int, bool]) abshist.MonitorOption {
	return abshist.OnCommit(func(c abshist.Commitment) {
		switch c.Kind {
		case abshist.CommitStart:
			key, _ := strconv.Atoi(c.Event.Arg)
			h.Start(0, c.Event.Op, key)
		case abshist.CommitEdge:
			h.Order(c.From, c.Event.ID)
		case abshist.CommitComplete:
			h.Complete(c.Event.ID, c.Event.Result == "true")
		}
	})
}

// However little the monitor keeps, and however long a call stalls, they raise no alarm.
func TestTheUsualCommitmentPointsOfASetSatisfyBruteForce(t *testing.T) {
	for seed := range uint64(500) {
		var h abshist.History[int, bool]
		m := abshist.NewMonitor(abshist.WithRecent(1+int(seed%4)), mirrorSet(&h))
		r := &setRun{rng: rand.New(rand.NewPCG(seed, 2)), w: abshist.WatchSet(m, cmp.Compare[int])}
		r.commit = func(c *setRunCall, result bool) {
			switch {
			case c.changes(result):
				r.w.CommitUpdate(c.SetCall, result)
			case c.sawKey():
				r.w.CommitPresent(c.SetCall, r.updates[c.key][c.gap-1].SetCall)
			default:
				r.w.CommitAbsent(c.SetCall)
			}
		}
		for len(r.calls) < 60 || len(r.pending) > 0 {
			if r.w.Lock(); len(r.calls) < 60 && r.shouldStart() {
				r.start()
			} else {
				r.advance()
			}
			r.w.Unlock()
			require.NoError(t, m.Err(), "seed %d", seed)
		}
		require.NoError(t, abshist.CheckEvery(abshist.SetSpec[int](), &h, 0), "seed %d", seed)
		require.Equal(t, 1+int(seed%4), m.Stats().Retained, "seed %d: at rest only the recent events stay", seed)
	}
}

package abshist_test

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// bitSetSpec specifies an ordered set of keys below 8, as bits. Results are in the monitor's words.
type bitSetSpec struct{}

func (bitSetSpec) Name() string           { return "set" }
func (bitSetSpec) Init() uint8            { return 0 }
func (bitSetSpec) Equal(a, b uint8) bool  { return a == b }
func (bitSetSpec) Hash(keys uint8) uint64 { return uint64(keys) }

func (bitSetSpec) Describe(_ abshist.Op, k int, result string) (argText, resultText string) {
	return strconv.Itoa(k), result
}

func (bitSetSpec) Apply(keys uint8, op abshist.Op, k int) (uint8, string, error) {
	after, result, _ := applyToBits(keys, op, k)
	return after, result, nil
}

// applyToBits also returns the keys on which the result depends.
func applyToBits(keys uint8, op abshist.Op, k int) (after uint8, result string, read uint8) {
	bit := uint8(1) << k
	switch read = 0xff; op {
	case abshist.Insert:
		return keys | bit, strconv.FormatBool(keys&bit == 0), bit
	case abshist.Remove:
		return keys &^ bit, strconv.FormatBool(keys&bit != 0), bit
	case abshist.Contains:
		return keys, strconv.FormatBool(keys&bit != 0), bit
	case abshist.Floor, abshist.PopMinUpTo:
		read = bit<<1 - 1
	case abshist.Lower:
		read = bit - 1
	case abshist.Higher:
		read = ^(bit<<1 - 1)
	case abshist.Ceiling:
		read = ^(bit - 1)
	}
	if keys&read == 0 {
		return keys, "empty", read
	}
	if op == abshist.Min || op == abshist.Ceiling || op == abshist.Higher || op == abshist.PopMin || op == abshist.PopMinUpTo {
		k = bits.TrailingZeros8(keys & read)
		read &= 2<<k - 1
	} else {
		k = bits.Len8(keys&read) - 1
		read &^= 1<<k - 1
	}
	if op == abshist.PopMin || op == abshist.PopMax || op == abshist.PopMinUpTo {
		keys &^= 1 << k
	}
	return keys, strconv.Itoa(k), read
}

// An orderedRun is a random run of a correct set with all its operations. A call looks at the set at
// one instant, and commits then or, if it changes nothing and mayWait says so, any time later.
type orderedRun struct {
	rng     *rand.Rand
	w       *abshist.SetWatcher[int]
	span    int // how many keys there are
	keys    uint8
	inserts [8]*abshist.SetCall[int] // the last of each key
	looks   int
	calls   []*orderedCall
	pending []*orderedCall
	mayWait func(*orderedCall) bool
	commit  func(*orderedCall)
}

type orderedCall struct {
	*abshist.SetCall[int]
	id  abshist.EventID
	op  abshist.Op
	key int

	// What it saw when it looked.
	instant       int
	result        string
	read, changed uint8
	inserts       [8]*abshist.SetCall[int]
}

var setOps = []abshist.Op{
	abshist.Insert, abshist.Insert, abshist.Insert, abshist.Insert, abshist.Insert, abshist.Remove, abshist.Remove, abshist.Contains,
	abshist.Min, abshist.Max, abshist.Floor, abshist.Ceiling, abshist.PopMin, abshist.PopMax,
	abshist.Lower, abshist.Higher, abshist.PopMinUpTo,
}

func (c *orderedCall) ordered() bool {
	return slices.Index(setOps, c.op) > slices.Index(setOps, abshist.Contains)
}

// found returns the insert of the key that c returns, or nil.
func (c *orderedCall) found() *abshist.SetCall[int] {
	if k, err := strconv.Atoi(c.result); err == nil {
		return c.inserts[k]
	}
	return nil
}

func (r *orderedRun) shouldStart() bool {
	return len(r.pending) == 0 || len(r.pending) < 4 && r.rng.IntN(3) == 0
}

func (r *orderedRun) start() *orderedCall {
	c := &orderedCall{id: abshist.EventID(len(r.calls) + 1), op: setOps[r.rng.IntN(len(setOps))], key: r.rng.IntN(r.span)}
	c.SetCall = r.w.Start(0, c.op, c.key)
	r.calls, r.pending = append(r.calls, c), append(r.pending, c)
	return c
}

// advance takes one step of a pending call. It favours the newest, so that others stall.
func (r *orderedRun) advance() {
	i := len(r.pending) - 1
	if r.rng.IntN(3) == 0 {
		i = r.rng.IntN(len(r.pending))
	}
	c := r.pending[i]
	if r.rng.IntN(40) == 0 {
		r.pending = slices.Delete(r.pending, i, i+1)
		r.w.Withdraw(c.SetCall)
		return
	}
	if c.instant == 0 {
		before := r.keys
		r.keys, c.result, c.read = applyToBits(before, c.op, c.key)
		r.looks++
		c.instant, c.changed, c.inserts = r.looks, before^r.keys, r.inserts
		if r.keys > before {
			r.inserts[c.key] = c.SetCall
		}
		if c.changed == 0 && r.mayWait(c) {
			return
		}
	}
	r.pending = slices.Delete(r.pending, i, i+1)
	r.commit(c)
}

// An orderedTwin makes the same commitments to a watcher and to a whole history. It orders each call
// against the updates of the keys that it read, except that now and then it slips as a setTwin does.
type orderedTwin struct {
	orderedRun
	sloppy float64
	h      abshist.History[int, string]
}

func (s *orderedTwin) slip() bool { return s.rng.Float64() < s.sloppy }

func (s *orderedTwin) completed(c *orderedCall) bool { return s.h.Events[c.id-1].Completed() }

func (s *orderedTwin) order(a, b *orderedCall) {
	if !s.slip() {
		s.h.Order(a.id, b.id)
		s.w.Order(a.SetCall, b.SetCall)
	}
}

func (s *orderedTwin) place(c *orderedCall) {
	if k := s.rng.IntN(s.span); c.ordered() && s.slip() && s.rng.IntN(4) == 0 {
		if c.result = strconv.Itoa(k); c.found() == nil {
			c.result = "empty"
		}
	}
	barrier := s.rng.IntN(4) > 0 // as a stalled call has to be
	before := func() {
		for _, e := range s.calls {
			if s.completed(e) && e.instant < c.instant && (barrier || e.changed&c.read != 0 || e.read&c.changed != 0) {
				s.order(e, c)
			}
		}
	}
	if s.rng.IntN(2) == 0 {
		before()
	} else {
		defer before()
	}
	if s.h.Complete(c.id, c.result); c.ordered() {
		s.w.CompleteFound(c.SetCall, c.found())
	} else {
		s.w.Complete(c.SetCall, c.result == "true")
	}
	for _, e := range s.calls {
		if e.instant > c.instant && e.changed&c.read != 0 {
			s.order(c, e)
		}
	}
}

func (s *orderedTwin) act() {
	recent := func() *orderedCall { return s.calls[max(0, len(s.calls)-1-s.rng.IntN(4))] }
	switch {
	case s.shouldStart():
		c := s.start()
		s.h.Start(0, c.op, c.key)
	case s.slip() && s.rng.IntN(4) == 0:
		if a, b := recent(), recent(); a != b && s.completed(a) && (s.completed(b) || slices.Contains(s.pending, b)) {
			s.order(a, b)
		}
	default:
		s.advance()
	}
}

func TestOrderedSetCheckAgreesWithBruteForce(t *testing.T) {
	runs := scaled(1500)
	verdicts, retired := map[abshist.Rule]int{}, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := abshist.NewMonitor(abshist.WithRecent(1 + rng.IntN(10)))
		s := &orderedTwin{sloppy: []float64{0, 0.1, 0.2, 0.4}[seed%4]}
		s.orderedRun = orderedRun{rng: rng, w: abshist.WatchSet(m, cmp.Compare[int]), span: 2 + rng.IntN(5), commit: s.place}
		if seed/4%2 == 1 {
			s.w.MutableKeys()
		}
		s.mayWait = func(*orderedCall) bool { return rng.IntN(3) == 0 }
		var verdict abshist.Rule
		for len(s.calls) < 28 && verdict == "" {
			s.w.Lock()
			for s.act(); rng.IntN(2) == 0; {
				s.act()
			}
			s.w.Unlock()
			verdict = agreedVerdict(t, seed, m, abshist.CheckEvery(bitSetSpec{}, &s.h, 0))
		}
		if verdict != "" && verdict != abshist.RuleRetired {
			require.NotZero(t, s.sloppy, "seed %d: the range rule was rejected: %v", seed, m.Err())
		}
		verdicts[verdict]++
		if m.Snapshot().Retired > 0 {
			retired++
		}
	}
	assertVaried(t, runs, verdicts, retired, abshist.RuleAcyclic, abshist.RuleLegal, abshist.RuleRetired)
	assert.Less(t, verdicts[abshist.RuleRetired], runs/4)
}

// However little the monitor keeps, and however long a call stalls, they raise no alarm.
func TestTheUsualCommitmentPointsOfAnOrderedSetSatisfyBruteForce(t *testing.T) {
	for seed := range uint64(scaled(500)) {
		var h abshist.History[int, string]
		recent := 1 + int(seed%6)
		m := abshist.NewMonitor(abshist.WithRecent(recent), abshist.OnCommit(func(c abshist.Commitment) {
			switch c.Kind {
			case abshist.CommitStart:
				key, _ := strconv.Atoi(c.Event.Arg)
				h.Start(0, c.Event.Op, key)
			case abshist.CommitEdge:
				h.Order(c.From, c.Event.ID)
			case abshist.CommitComplete:
				h.Complete(c.Event.ID, c.Event.Result)
			}
		}))
		r := &orderedRun{rng: rand.New(rand.NewPCG(seed, 4)), w: abshist.WatchSet(m, cmp.Compare[int]), span: 2 + int(seed%7)}
		if seed/6%2 == 1 {
			r.w.MutableKeys()
		}
		r.mayWait = func(c *orderedCall) bool { return !c.ordered() }
		r.commit = func(c *orderedCall) {
			switch {
			case c.ordered():
				r.w.CommitFound(c.SetCall, c.found())
			case c.changed != 0:
				r.w.CommitUpdate(c.SetCall, true)
			case (c.result == "true") != (c.op == abshist.Insert):
				r.w.CommitPresent(c.SetCall, c.inserts[c.key])
			default:
				r.w.CommitAbsent(c.SetCall)
			}
		}
		for len(r.calls) < 80 || len(r.pending) > 0 {
			r.w.Lock()
			for more := true; more; more = len(r.pending) > 0 && r.rng.IntN(3) == 0 {
				if len(r.calls) < 80 && r.shouldStart() {
					r.start()
				} else {
					r.advance()
				}
			}
			r.w.Unlock()
			require.NoError(t, m.Err(), "seed %d", seed)
		}
		require.NoError(t, abshist.CheckEvery(bitSetSpec{}, &h, 0), "seed %d", seed)
		require.Equal(t, recent, m.Stats().Retained, "seed %d: at rest only the recent events stay", seed)
	}
}

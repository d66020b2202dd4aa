package abshist_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// cells are a map of a few keys. A value is the ID of the call that stored it, and 0 is absent.
type cells [4]int

// A cell is an argument, or what a call found. An Update with no value removes its key.
type cell struct{ key, value int }

// cellsSpec specifies an ordered map as its watcher does: even a Store and a Delete tell what they found.
type cellsSpec struct{}

func (cellsSpec) Name() string          { return "cells" }
func (cellsSpec) Init() cells           { return cells{} }
func (cellsSpec) Equal(a, b cells) bool { return a == b }
func (cellsSpec) Hash(m cells) uint64   { return uint64(m[0] + 41*m[1] + 1700*m[2] + 70_000*m[3]) }

func (cellsSpec) Describe(_ abshist.Op, arg, found cell) (argText, resultText string) {
	return fmt.Sprint(arg), fmt.Sprint(found)
}

func (cellsSpec) Apply(m cells, op abshist.Op, arg cell) (cells, cell, error) {
	var keys uint8
	for k, v := range m {
		keys |= uint8(min(v, 1)) << k
	}
	k := arg.key
	if !slices.Contains(pointOps, op) {
		after, result, _ := applyToBits(keys, op, k)
		var err error
		if k, err = strconv.Atoi(result); err != nil {
			return m, cell{}, nil
		}
		if op = abshist.Load; after != keys {
			op = abshist.Delete
		}
	}
	old := m[k]
	if op != abshist.Load && (op != abshist.LoadOrStore || old == 0) {
		m[k] = arg.value
	}
	if old == 0 {
		return m, cell{}, nil
	}
	return m, cell{k, old}, nil
}

var (
	storeOps = []abshist.Op{abshist.Store, abshist.Swap, abshist.LoadOrStore, abshist.Update}
	pointOps = append([]abshist.Op{abshist.Load, abshist.Delete, abshist.LoadAndDelete}, storeOps...)
	mapOps   = slices.Concat(pointOps, storeOps, setOps[slices.Index(setOps, abshist.Min):])
)

// A mapTwin makes the same commitments to a watcher and to a whole history. Each call takes effect as it
// completes, after all that have, except that now and then the twin leaves out an edge or finds an old value.
type mapTwin struct {
	rng     *rand.Rand
	sloppy  float64
	w       *abshist.MapWatcher[int, int]
	h       abshist.History[cell, cell]
	calls   []setCall // by ID, from 1
	pending []abshist.EventID
	done    []abshist.EventID
	states  []cells
}

func (s *mapTwin) slip() bool { return s.rng.Float64() < s.sloppy }

func (s *mapTwin) act() {
	if len(s.pending) == 0 || len(s.pending) < 4 && s.rng.IntN(2) == 0 {
		op, arg := mapOps[s.rng.IntN(len(mapOps))], cell{key: s.rng.IntN(len(cells{}))}
		if slices.Contains(storeOps, op) && (op != abshist.Update || s.rng.IntN(3) > 0) {
			arg.value = len(s.calls)
		}
		c := s.w.Start(0, op, arg.key, arg.value)
		if op == abshist.Update {
			s.w.Decide(c, arg.value, arg.value != 0)
		}
		s.calls, s.pending = append(s.calls, c), append(s.pending, s.h.Start(0, op, arg))
		return
	}
	i := max(s.rng.IntN(len(s.pending)), s.rng.IntN(len(s.pending)))
	id, state := s.pending[i], s.states[len(s.states)-1]
	if s.slip() && s.rng.IntN(8) == 0 {
		state = s.states[max(0, len(s.states)-2)]
	}
	after, found, _ := cellsSpec{}.Apply(state, s.h.Events[id-1].Op, s.h.Events[id-1].Arg)
	for _, earlier := range s.done {
		if !s.slip() {
			s.h.Order(earlier, id)
			s.w.Order(s.calls[earlier], s.calls[id])
		}
	}
	s.h.Complete(id, found)
	s.w.CompleteFound(s.calls[id], s.calls[found.value])
	s.pending, s.done, s.states = slices.Delete(s.pending, i, i+1), append(s.done, id), append(s.states, after)
}

func TestMapCheckAgreesWithBruteForce(t *testing.T) {
	runs := scaled(800)
	verdicts, retired := map[abshist.Rule]int{}, 0
	for seed := range uint64(runs) {
		rng := rand.New(rand.NewPCG(seed, 5))
		m := abshist.NewMonitor(abshist.WithRecent(1 + rng.IntN(10)))
		s := &mapTwin{rng: rng, sloppy: []float64{0, 0.05, 0.1, 0.3}[seed%4], calls: []setCall{nil}, states: []cells{{}}}
		if s.w = abshist.WatchMap[int, int](m, cmp.Compare[int]); seed/4%2 == 1 {
			s.w.MutableKeys()
		}
		var verdict abshist.Rule
		for len(s.calls) < 40 && verdict == "" {
			s.w.Lock()
			s.act()
			s.w.Unlock()
			verdict = agreedVerdict(t, seed, m, abshist.CheckEvery(cellsSpec{}, &s.h, 0))
		}
		require.True(t, verdict == "" || s.sloppy > 0, "seed %d: %v", seed, m.Err())
		verdicts[verdict]++
		if m.Snapshot().Retired > 0 {
			retired++
		}
	}
	assertVaried(t, runs, verdicts, retired, abshist.RuleLegal)
}

package optset

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// compareAndYield interleaves searches even on one core.
func compareAndYield(a, b int) int {
	if rand.IntN(8) == 0 {
		runtime.Gosched()
	}
	return cmp.Compare(a, b)
}

// forEachSet runs test on the set that ships, and on one that makes races likely.
func forEachSet(t *testing.T, test func(t *testing.T, newSet func() *Set[int])) {
	t.Run("New", func(t *testing.T) { test(t, func() *Set[int] { return New[int]() }) })
	t.Run("tiny pages, yielding", func(t *testing.T) {
		test(t, func() *Set[int] { return withShape(NewFunc(compareAndYield), tinyShape) })
	})
}

// together runs clients, each with a generator that depends only on seed and its number.
func together(clients int, seed uint64, client func(id int, rng *rand.Rand)) {
	var started atomic.Int32
	var wg sync.WaitGroup
	for id := range clients {
		wg.Go(func() {
			for started.Add(1); started.Load() < 2; {
				runtime.Gosched()
			}
			client(id, rand.New(rand.NewPCG(seed, uint64(id))))
		})
	}
	wg.Wait()
}

// specified applies c to a set with one bit for each key.
func (c call) specified(keys uint64) (after uint64, result answer) {
	bit, among := uint64(1)<<c.key, keys
	switch c.op {
	case '+':
		return keys | bit, answer{ok: keys&bit == 0}
	case '-':
		return keys &^ bit, answer{ok: keys&bit != 0}
	case '?':
		return keys, answer{ok: keys&bit != 0}
	case '<':
		among &= bit<<1 - 1
	case '>':
		among &^= bit - 1
	}
	if among == 0 {
		return keys, answer{}
	}
	k := bits.TrailingZeros64(among)
	if c.op == '<' || c.op == ']' || c.op == '}' {
		k = bits.Len64(among) - 1
	}
	if c.op == '{' || c.op == '}' {
		keys &^= 1 << k
	}
	return keys, answer{k, true}
}

var setModel = porcupine.Model{
	Init: func() any { return uint64(0) },
	Step: func(state, input, output any) (bool, any) {
		after, result := input.(call).specified(state.(uint64))
		return result == output, after
	},
}

func TestPorcupineAcceptsRecordedRuns(t *testing.T) {
	const clients, each, ops = 3, 500, "++++++--??<>[]{}"
	overlapping := 0
	forEachSet(t, func(t *testing.T, newSet func() *Set[int]) {
		for seed := range uint64(scaled(32)) {
			s, history := newSet(), make([]porcupine.Operation, clients*each)
			var clock atomic.Int64
			together(clients, seed, func(id int, rng *rand.Rand) {
				for i := range each {
					c := call{ops[rng.IntN(len(ops))], rng.IntN(8 << (seed % 4))}
					start := clock.Add(1)
					if rng.IntN(8) == 0 { // so that calls overlap however few processors are free
						runtime.Gosched()
					}
					result := c.on(s)
					history[id*each+i] = porcupine.Operation{ClientId: id, Input: c, Output: result, Call: start, Return: clock.Add(1)}
				}
			})
			require.True(t, porcupine.CheckOperations(setModel, history), "seed %d", seed)
			requireSoundIndex(t, s)
			overlapping += len(slices.DeleteFunc(history, func(op porcupine.Operation) bool { return op.Return == op.Call+1 }))
		}
	})
	t.Log(overlapping, "operations overlapped another")
	assert.Greater(t, overlapping, each/2)
}

func TestAKeyIsPresentOnceAnyInsertOfItHasReturned(t *testing.T) {
	forEachSet(t, func(t *testing.T, newSet func() *Set[int]) {
		s, n := newSet(), scaled(8000)
		var wins, misses atomic.Int64
		together(4, 1, func(int, *rand.Rand) {
			for k := range n {
				if s.Insert(k) {
					wins.Add(1)
				}
				if !s.Contains(k) {
					misses.Add(1)
				}
			}
		})
		assert.Zero(t, misses.Load())
		assert.EqualValues(t, n, wins.Load())
		assert.Equal(t, n, s.Len())
	})
}

// Multiples of 16 stay, odd keys never come, and the others come and go in runs.
func TestIterationUnderChurn(t *testing.T) {
	const span, stride = 640, 16
	forEachSet(t, func(t *testing.T, newSet func() *Set[int]) {
		s := newSet()
		for k := 0; k < span; k += stride {
			s.Insert(k)
		}
		churn := func(rng *rand.Rand) {
			update, from := []func(int) bool{s.Insert, s.Remove}[rng.IntN(2)], 2*rng.IntN(span/2)
			for k := from; k < min(from+40, span); k += 2 {
				if k%stride != 0 {
					update(k)
				}
			}
		}
		var done atomic.Bool
		together(3, 1, func(id int, rng *rand.Rand) {
			if id > 0 {
				for !done.Load() {
					churn(rng)
					runtime.Gosched()
				}
				return
			}
			defer done.Store(true)
			for round := range scaled(1600) {
				lo, hi := stride*rng.IntN(10), span-stride*rng.IntN(10)
				keys, direction := s.Range(lo, hi), 1
				switch round % 5 {
				case 1:
					lo, hi, keys = 0, span, s.All()
				case 2:
					hi, keys = span, s.From(lo)
				case 3:
					lo, hi, keys, direction = 0, span, s.Backward(), -1
				case 4:
					lo, keys, direction = 0, s.BackwardFrom(hi-1), -1
				}
				last, stayers := -direction*span, 0
				for k := range keys {
					if direction*(k-last) <= 0 || k < lo || k >= hi || k%2 == 1 {
						t.Errorf("round %d: %d follows %d in [%d, %d)", round, k, last, lo, hi)
						return
					}
					last, stayers = k, stayers+count(k%stride == 0)
					if rng.IntN(16) == 0 {
						runtime.Gosched()
					}
				}
				assert.Equal(t, (hi-lo)/stride, stayers, "round %d", round)
			}
		})
		assert.Len(t, keysOf(s), s.Len())
		requireSoundIndex(t, s)
	})
}

// Producers push keys beyond one end while consumers pop at the other.
func TestEachKeyIsPoppedOnce(t *testing.T) {
	forEachSet(t, func(t *testing.T, newSet func() *Set[int]) {
		for _, direction := range []int{1, -1} {
			s, n := newSet(), scaled(8000)
			pop := map[int]func() (int, bool){1: s.PopMin, -1: s.PopMax}[direction]
			var ids atomic.Int64
			popped := make([]atomic.Int32, 4*n)
			together(4, 1, func(_ int, rng *rand.Rand) {
				for left := n; left > 0; {
					burst := min(1+rng.IntN(100), left)
					for range burst {
						s.Insert(direction * int(ids.Add(1)-1))
					}
					for range burst {
						if k, ok := pop(); ok { // as it must be: no client pops more than it has pushed
							popped[direction*k].Add(1)
						}
					}
					left -= burst
				}
			})
			for k := range popped {
				require.EqualValues(t, 1, popped[k].Load(), "key %d", k)
			}
			requireSoundIndex(t, s)
		}
	})
}

func TestLookupsTakeNoLockAndWaitForNoUpdate(t *testing.T) {
	s := filled(withShape(New[int](), tinyShape), upTo(20)...)
	_, leaves := requireSoundIndex(t, s)
	s.reshape.Lock()
	defer s.reshape.Unlock()
	for _, l := range leaves {
		l.lock()
	}
	for _, c := range []call{{'?', 7}, {'?', 30}, {'<', 30}, {'>', 7}, {op: '['}, {op: ']'}, {'+', 7}, {'-', 30}} {
		_, want := c.specified(1<<20 - 1)
		assert.Equal(t, want, c.on(s))
	}
	assert.Equal(t, upTo(s.Len()), keysOf(s))
	assert.EqualValues(t, upTo(s.Len()), reversed(s.Backward()))
}

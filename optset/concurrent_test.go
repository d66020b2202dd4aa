package optset

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/internal/testbed/effort"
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

var specification = porcupine.Model{
	Init:  func() any { return contents(nil) },
	Equal: func(a, b any) bool { return slices.Equal(a.(contents), b.(contents)) },
	Step: func(state, input, output any) (bool, any) {
		after, found := state.(contents).apply(input.(call))
		return found == output, after
	},
}

func TestPorcupineAcceptsRecordedRuns(t *testing.T) {
	const clients, each = 3, 500
	for name, kind := range map[string]kind{
		"New":                              setOf(natural[int, none](), newShape()),
		"NewFunc, tiny pages, yielding":    setOf(custom[int, none](compareAndYield), tinyShape),
		"NewMap":                           mapOf(natural[int, int](), newShape()),
		"NewMap, tiny pages":               mapOf(natural[int, int](), tinyShape),
		"NewMapFunc, tiny pages, yielding": mapOf(custom[int, int](compareAndYield), tinyShape),
	} {
		t.Run(name, func(t *testing.T) {
			overlapping := 0
			for seed := range uint64(scaled(effort.Scale(32, 256))) {
				s, history := kind(), make([]porcupine.Operation, clients*each)
				var clock atomic.Int64
				together(clients, seed, func(id int, rng *rand.Rand) {
					for i := id * each; i < (id+1)*each; i++ {
						c := s.draw(s.letters()[rng.IntN(len(s.letters()))], rng.IntN(8<<(seed%4)), i+1)
						start := clock.Add(1)
						if rng.IntN(8) == 0 { // so that calls overlap however few processors are free
							runtime.Gosched()
						}
						found := s.do(c)
						history[i] = porcupine.Operation{ClientId: id, Input: c, Output: found, Call: start, Return: clock.Add(1)}
					}
				})
				require.True(t, porcupine.CheckOperations(specification, history), "seed %d", seed)
				s.soundLeaves(t)
				overlapping += len(slices.DeleteFunc(history, func(op porcupine.Operation) bool { return op.Return == op.Call+1 }))
			}
			assert.Greater(t, overlapping, each/4)
		})
	}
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
	s, m := setSubject{withShape(New[int](), tinyShape)}, mapSubject{withShape(NewMap[int, int](), tinyShape)}
	for k := range 20 {
		s.Insert(k)
		m.Store(k, 100+k)
	}
	lockAll(t, s.Set)
	lockAll(t, m.Map)
	for _, s := range []subject{s, m} {
		all := s.list()
		for _, c := range []call{
			{'?', 7, 1}, {'?', 30, 1}, {'<', 30, 1}, {'>', 7, 1}, {'(', 7, 1}, {')', 7, 1}, {op: '['}, {op: ']'},
			{'+', 7, 1}, {'-', 30, 1}, {'|', -1, 1},
		} {
			_, want := all.apply(c)
			assert.Equal(t, want, s.do(c))
		}
		assert.Equal(t, all, collect(s.loop('a', 0, 0)))
		slices.Reverse(all)
		assert.Equal(t, all, collect(s.loop('b', 0, 0)))
	}
}

func lockAll[V any](t *testing.T, s interface{ made() *core[int, V] }) {
	_, leaves := requireSoundIndex(t, s)
	s.made().reshape.Lock()
	for _, l := range leaves {
		l.lock()
	}
}

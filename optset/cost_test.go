package optset

import (
	"cmp"
	"iter"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// orders returns the keys below n in the orders that trouble an index.
func orders(n int) map[string][]int {
	descending, combed := upTo(n), upTo(n)
	slices.Reverse(descending)
	slices.SortStableFunc(combed, func(a, b int) int { return a%8 - b%8 })
	return map[string][]int{
		"ascending": upTo(n), "descending": descending, "combed": combed,
		"random": rand.New(rand.NewPCG(1, 1)).Perm(n),
	}
}

// A meter counts the comparisons of a set.
type meter struct {
	*Set[int]
	comparisons atomic.Int64
}

func newMeter() *meter {
	m := new(meter)
	m.Set = NewFunc(func(a, b int) int {
		m.comparisons.Add(1)
		return cmp.Compare(a, b)
	})
	return m
}

func (m *meter) count() int { return int(m.comparisons.Load()) }

// requireLogarithmic bounds the comparisons of call on each key, in a set of at most size keys.
func (m *meter) requireLogarithmic(t *testing.T, size int, keys []int, call func(int) bool) {
	t.Helper()
	mean, worst := 2*bits.Len(uint(size)), 4*leafSlots // the worst call reshapes the index
	if abshist.Enabled {                               // the monitor looks the key up too, and checks each link
		mean, worst = 3*mean, 2*worst
	}
	start, most := m.count(), 0
	for _, k := range keys {
		before := m.count()
		if !call(k) {
			require.Fail(t, "a wrong result", "for %d", k)
		}
		most = max(most, m.count()-before)
	}
	require.LessOrEqual(t, (m.count()-start)/len(keys), mean)
	require.LessOrEqual(t, most, worst)
}

func TestNoOrderOfUpdatesDegradesTheIndex(t *testing.T) {
	n := scaled(1 << 14)
	for name, keys := range orders(n) {
		t.Run(name, func(t *testing.T) {
			m := newMeter()
			m.requireLogarithmic(t, n, keys, m.Insert)
			m.requireLogarithmic(t, n, keys, m.Contains)
			requireSoundIndex(t, m.Set)

			m.requireLogarithmic(t, n, keys[:n-100], m.Remove)
			m.requireLogarithmic(t, 100, keys, func(k int) bool { return m.Contains(k) == slices.Contains(keys[n-100:], k) })
			depth, _ := requireSoundIndex(t, m.Set)
			assert.LessOrEqual(t, depth, 1)
		})
	}
}

func TestACrowdOfRemoversLeavesTheIndexWithinItsBounds(t *testing.T) {
	m, n := newMeter(), scaled(50_000)
	filled(m.Set, upTo(n)...)
	var next atomic.Int64
	together(scaled(3000), 1, func(int, *rand.Rand) {
		for k := int(next.Add(1)) - 1; k < n; k = int(next.Add(1)) - 1 {
			runtime.Gosched()
			m.Remove(k)
		}
	})
	requireSoundIndex(t, m.Set)
	m.requireLogarithmic(t, n, upTo(n), m.Insert)
	m.requireLogarithmic(t, n, upTo(n), m.Contains)
	requireSoundIndex(t, m.Set)
}

func TestASlidingWindowStaysSmallAndQuick(t *testing.T) {
	const window = 1000
	for name, direction := range map[string]int{"up": 1, "down": -1} {
		t.Run(name, func(t *testing.T) {
			m, next := newMeter(), 0
			slide := func(steps int) {
				m.requireLogarithmic(t, window*window, upTo(steps), func(int) bool { // two searches a step
					next++
					return m.Insert(direction*next) && m.Remove(direction*(next-window)) == (next > window)
				})
			}
			slide(2 * window)
			before := weigh.Heap()
			slide(scaled(40 * window))
			assert.Less(t, weigh.Heap()-before, 64<<10)
			assert.Equal(t, window, m.Len())
		})
	}
}

// An empty set keeps less than this, with its monitor's recent events.
const emptyLimit = 64 << 10

func TestMemoryReturnsWhenEverythingIsRemoved(t *testing.T) {
	n := 1 << 14
	if abshist.Enabled {
		n /= 8 // the monitor's share makes each key that much larger
	}
	for name, keys := range orders(n) {
		for _, goroutines := range []int{1, 4} {
			before := weigh.Heap()
			s := filled(New[int](), upTo(n)...)
			require.Greater(t, weigh.Heap()-before, 5*emptyLimit)
			var wg sync.WaitGroup
			for g := range goroutines {
				wg.Go(func() {
					for i := g; i < n; i += goroutines {
						s.Remove(keys[i])
					}
				})
			}
			wg.Wait()
			_, leaves := requireSoundIndex(t, s)
			assert.Len(t, leaves, 1)

			// The set is weighed by letting it go: the heap also holds each thread that the runtime has started since.
			with := weigh.Heap()
			runtime.KeepAlive(s)
			kept := with - weigh.Heap()
			assert.Less(t, kept, emptyLimit, "%s, by %d goroutines", name, goroutines)
			runtime.KeepAlive(keys)
		}
	}
}

func TestRemovedKeysBecomeCollectable(t *testing.T) {
	type key = *[16]int
	const n, recent = 2000, 1
	s := NewFunc(func(a, b key) int { return a[0] - b[0] }, WithMonitor(abshist.NewMonitor(abshist.WithRecent(recent))))
	var refs []weak.Pointer[[16]int]
	for i := range n {
		k := &[16]int{i}
		refs = append(refs, weak.Make(k))
		s.Insert(k)
	}
	reachableAfterKeepingEvery := func(stride int) int {
		for i := range n {
			if (i+1)%stride != 0 {
				s.Remove(&[16]int{i})
			}
		}
		runtime.GC()
		refs = slices.DeleteFunc(refs, func(ref weak.Pointer[[16]int]) bool { return ref.Value() == nil })
		return len(refs)
	}
	assert.LessOrEqual(t, reachableAfterKeepingEvery(10), 4*s.Len()+leafSlots)
	assert.LessOrEqual(t, reachableAfterKeepingEvery(n+1), recent)
	runtime.KeepAlive(s)
}

// The bound is that of the documentation.
func TestFewRemovedKeysStayReachable(t *testing.T) {
	type key = *[16]int
	n := scaled(8000)
	for name, order := range orders(n) {
		s := NewFunc(func(a, b key) int { return a[0] - b[0] }, WithMonitor(abshist.NewMonitor(abshist.WithRecent(1))))
		var refs []weak.Pointer[[16]int]
		for i := range n {
			k := &[16]int{i}
			refs = append(refs, weak.Make(k))
			s.Insert(k)
		}
		for i, k := range order[:n-1] {
			if s.Remove(&[16]int{k}); i%(n/4) == 0 || i == n-2 {
				runtime.GC()
				refs = slices.DeleteFunc(refs, func(ref weak.Pointer[[16]int]) bool { return ref.Value() == nil })
				require.LessOrEqual(t, len(refs)-s.Len(), 4*s.Len()+170, name)
			}
		}
	}
}

func TestUpdatesCannotKeepALoopFromItsNextKey(t *testing.T) {
	var s *Set[int]
	updatesLeft := 0
	s = NewFunc(func(a, b int) int {
		if left := updatesLeft; left > 0 { // as if another goroutine ran during each comparison
			updatesLeft = 0
			_ = s.Insert(99) || s.Remove(99)
			updatesLeft = left - 1
		}
		return cmp.Compare(a, b)
	})
	filled(s, upTo(20)...)
	for _, keys := range []iter.Seq[int]{s.From(5), s.BackwardFrom(5)} {
		updatesLeft = 100
		for k := range keys {
			assert.Equal(t, 5, k)
			break
		}
		assert.Greater(t, updatesLeft, 50)
	}
}

package peers

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/bytedance/gopkg/collection/skipset"
	"github.com/tidwall/btree"

	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
	"github.com/commitpoint/commitpoint/optset"
)

// A set is what the rivals have in common.
type set interface {
	Insert(k int64) bool
	Remove(k int64) bool
	Contains(k int64) bool
}

type skipSet struct{ *skipset.Int64Set }

func (s skipSet) Insert(k int64) bool { return s.Add(k) }

// lockedTree is the library's set for ordered keys, which has no lock of its own.
type lockedTree struct {
	mu   sync.RWMutex
	tree btree.Set[int64]
}

func (t *lockedTree) Insert(k int64) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	before := t.tree.Len()
	t.tree.Insert(k)
	return t.tree.Len() != before
}

func (t *lockedTree) Remove(k int64) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	before := t.tree.Len()
	t.tree.Delete(k)
	return t.tree.Len() != before
}

func (t *lockedTree) Contains(k int64) bool {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.tree.Contains(k)
}

var sets = []struct {
	name string
	make func() set
}{
	{"optset", func() set { return optset.New[int64]() }},
	{"optset-func", func() set { return optset.NewFunc(cmp.Compare[int64]) }},
	{"skipset", func() set { return skipSet{skipset.NewInt64()} }},
	{"btree", func() set { return new(lockedTree) }},
}

// fill inserts n random keys below 2n, in random order.
func fill(s set, n int) set {
	r := rand.New(rand.NewPCG(1, 1))
	for size := 0; size < n; {
		if s.Insert(r.Int64N(2 * int64(n))) {
			size++
		}
	}
	return s
}

// mixed applies one random operation on a key below 2n. Half of the updates are inserts, so a set
// of n keys stays that size, and half of each kind of call finds its key.
func mixed(s set, r *rand.Rand, n, updatePercent int) bool {
	switch k, dice := r.Int64N(2*int64(n)), r.IntN(200); {
	case dice < updatePercent:
		return s.Insert(k)
	case dice < 2*updatePercent:
		return s.Remove(k)
	default:
		return s.Contains(k)
	}
}

// A generator has cache lines to itself, so that goroutines share nothing but the set.
type generator struct {
	rand.PCG
	_ [112]byte
}

// TestSetsAgree shows that the benchmarks give each rival the same work.
func TestSetsAgree(t *testing.T) {
	const keys, calls = 1 << 8, 1 << 13
	var want [calls]bool
	for i, rival := range sets {
		s, r := fill(rival.make(), keys), rand.New(rand.NewPCG(2, 2))
		for call := range want {
			if got := mixed(s, r, keys, 50); i == 0 {
				want[call] = got
			} else if got != want[call] {
				t.Fatalf("call %d: %s returns %t, and %s does not", call, rival.name, got, sets[0].name)
			}
		}
	}
}

// BenchmarkSet reports wall time per operation, over 4 goroutines.
func BenchmarkSet(b *testing.B) {
	const goroutines = 4
	for _, bits := range []int{10, 20} {
		for _, updates := range []int{10, 50} {
			for _, rival := range sets {
				var s set // filled once, however often the benchmark is called
				var seed uint64
				b.Run(fmt.Sprintf("keys=2^%d/updates=%d%%/%s", bits, updates, rival.name), func(b *testing.B) {
					if s == nil {
						s = fill(rival.make(), 1<<bits)
						runtime.GC()
					}
					seed++
					b.ReportAllocs()
					b.ResetTimer()
					var wg sync.WaitGroup
					for g := range goroutines {
						wg.Go(func() {
							r := rand.New(&generator{PCG: *rand.NewPCG(seed, uint64(g)+2)})
							for i := g; i < b.N; i += goroutines {
								mixed(s, r, 1<<bits, updates)
							}
						})
					}
					wg.Wait()
				})
			}
		}
	}
}

// BenchmarkSetWindow inserts ascending keys and removes the oldest, on one goroutine.
func BenchmarkSetWindow(b *testing.B) {
	const window = 1 << 16
	for _, rival := range sets {
		b.Run(rival.name, func(b *testing.B) {
			s, k := rival.make(), int64(0)
			for ; k < window; k++ {
				s.Insert(k)
			}
			b.ReportAllocs()
			for ; b.Loop(); k++ {
				s.Insert(k)
				s.Remove(k - window)
			}
		})
	}
}

// BenchmarkSetMemory reports the live heap per key, for 2^20 keys inserted in random order.
func BenchmarkSetMemory(b *testing.B) {
	const keys = 1 << 20
	for _, rival := range sets {
		b.Run(rival.name, func(b *testing.B) {
			for b.Loop() {
				before := weigh.Heap()
				s := fill(rival.make(), keys)
				b.ReportMetric(float64(weigh.Heap()-before)/keys, "B/key")
				runtime.KeepAlive(s)
			}
		})
	}
}

package peers

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// fill inserts n random keys below 2n, in random order.
func fill(s set[int64], n int) set[int64] {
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
func mixed[K any](s set[K], r *rand.Rand, n, updatePercent int, key func(int64) K) bool {
	switch k, dice := key(r.Int64N(2*int64(n))), r.IntN(200); {
	case dice < updatePercent:
		return s.Insert(k)
	case dice < 2*updatePercent:
		return s.Remove(k)
	default:
		return s.Contains(k)
	}
}

func number(k int64) int64 { return k }

// A generator has cache lines to itself, so that goroutines share nothing but the set.
type generator struct {
	rand.PCG
	_ [112]byte
}

// TestSetsAgree shows that the benchmarks give each rival the same work.
func TestSetsAgree(t *testing.T) {
	const keys, calls = 1 << 8, 1 << 13
	var want []any
	for i, rival := range sets {
		s, r := fill(rival.make(), keys), rand.New(rand.NewPCG(2, 2))
		var got []any
		for range calls {
			got = append(got, mixed(s, r, keys, 50, number))
		}
		for range keys / 2 {
			k, _ := s.PopMin()
			got = append(got, k)
		}
		for k := range s.Each {
			got = append(got, k)
		}
		if i == 0 {
			want = got
		} else if !slices.Equal(got, want) {
			t.Errorf("%s and %s disagree", rival.name, sets[0].name)
		}
	}
}

// A pattern prepares a set or a map, and returns the operation that a benchmark repeats on it.
type pattern[S any] func(s S) (operation func(r *rand.Rand))

// race reports each rival's wall time for one operation of a pattern, over some goroutines.
func race[S any](b *testing.B, name string, rivals []rival[S], goroutines int, prepare pattern[S]) {
	for _, rival := range rivals {
		var operation func(*rand.Rand) // prepared once, however often the benchmark is called
		var seed uint64
		b.Run(name+"/"+rival.name, func(b *testing.B) {
			if operation == nil {
				operation = prepare(rival.make())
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
						operation(r)
					}
				})
			}
			wg.Wait()
		})
	}
}

// BenchmarkSet makes point operations on random keys.
func BenchmarkSet(b *testing.B) {
	for _, bits := range []int{10, 20} {
		for _, updates := range []int{10, 50} {
			race(b, fmt.Sprintf("keys=2^%d/updates=%d%%", bits, updates), sets, 4, func(s set[int64]) func(*rand.Rand) {
				fill(s, 1<<bits)
				return func(r *rand.Rand) { mixed(s, r, 1<<bits, updates, number) }
			})
		}
	}
	race(b, "prefixed-strings", stringSets, 4, func(s set[string]) func(*rand.Rand) {
		const n = 1 << 16
		words := make([]string, 2*n)
		for i, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(words)) {
			if words[k] = fmt.Sprintf("tenants/europe-west/customers/orders/%012d", k); i < n {
				s.Insert(words[k])
			}
		}
		return func(r *rand.Rand) { mixed(s, r, n, 10, func(k int64) string { return words[k] }) }
	})
}

// A sequence hands out ascending numbers, on cache lines of its own.
type sequence struct {
	_ [128]byte
	atomic.Int64
	_ [128]byte
}

// ascending inserts ids from a shared counter.
func ascending(s set[int64]) func(*rand.Rand) {
	var ids sequence
	return func(*rand.Rand) { s.Insert(ids.Add(1)) }
}

// window inserts the next id in a direction, and removes the one that is 2^16 behind.
func window(direction int64) pattern[set[int64]] {
	return func(s set[int64]) func(*rand.Rand) {
		const width = 1 << 16
		var ids sequence
		for range width {
			s.Insert(ids.Add(direction))
		}
		return func(*rand.Rand) {
			id := ids.Add(direction)
			s.Insert(id)
			s.Remove(id - direction*width)
		}
	}
}

// deadline ticks clock, and returns a time up to spread ticks later. Its low bits keep deadlines distinct.
func deadline(clock *sequence, r *rand.Rand, spread int64) int64 {
	now := clock.Add(1)
	return (now+r.Int64N(spread))<<20 | now%(1<<20)
}

// timers keeps 10,000 deadlines. It adds one, up to spread ticks beyond those, and takes the earliest.
func timers(spread int64) pattern[set[int64]] {
	return func(s set[int64]) func(*rand.Rand) {
		var clock sequence
		add := func(r *rand.Rand) { s.Insert(deadline(&clock, r, spread)) }
		for r := rand.New(rand.NewPCG(1, 1)); clock.Load() < 10_000; {
			add(r)
		}
		return func(r *rand.Rand) {
			add(r)
			s.PopMin()
		}
	}
}

// working follows each operation of a pattern with a random amount of other work, about 400 ns.
func working(prepare pattern[set[int64]]) pattern[set[int64]] {
	return func(s set[int64]) func(*rand.Rand) {
		operation := prepare(s)
		return func(r *rand.Rand) {
			operation(r)
			for range r.IntN(400) {
				r.Uint64()
			}
		}
	}
}

// BenchmarkSetOrdered updates the ends of a set.
func BenchmarkSetOrdered(b *testing.B) {
	race(b, "ascending", sets, 4, ascending)
	race(b, "ascending-with-work", sets, 4, working(ascending))
	race(b, "timers", sets, 4, timers(100))
	race(b, "timers-scattered", sets, 4, timers(10_000))
	race(b, "timers-with-work", sets, 4, working(timers(100)))
	race(b, "timers-crowd", sets, 1000, timers(100))
	race(b, "ascending-crowd", sets, 1000, ascending)
	race(b, "window", sets, 4, window(1))
	race(b, "window-alone", sets, 1, window(1))
	race(b, "window-down-alone", sets, 1, window(-1))
}

// scans visits 100 of 2^19 keys, from a random start, and makes some random updates before each scan.
func scans(updates int, scan func(s scanner, from int64, visit func(int64) bool)) pattern[set[int64]] {
	return func(s set[int64]) func(*rand.Rand) {
		const n = 1 << 19
		fill(s, n)
		return func(r *rand.Rand) {
			for range updates {
				mixed(s, r, n, 100, number)
			}
			left := 100
			scan(s.(scanner), r.Int64N(2*n), func(int64) bool { left--; return left > 0 })
		}
	}
}

// BenchmarkSetScan reports the time for a whole scan.
func BenchmarkSetScan(b *testing.B) {
	scanners := slices.DeleteFunc(slices.Clone(sets), func(r rival[set[int64]]) bool {
		_, ok := r.make().(scanner)
		return !ok
	})
	race(b, "up", scanners, 4, scans(0, scanner.Ascend))
	race(b, "down", scanners, 4, scans(0, scanner.Descend))
	race(b, "up-under-churn", scanners, 4, scans(2, scanner.Ascend))
	race(b, "all-of-2^10", sets, 4, func(s set[int64]) func(*rand.Rand) {
		fill(s, 1<<10)
		return func(*rand.Rand) { s.Each(func(int64) bool { return true }) }
	})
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

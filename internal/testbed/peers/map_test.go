package peers

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

var records [256]record

// fillTable stores half of the keys below 2n, in random order.
func fillTable(m table, n int) table {
	for _, k := range rand.New(rand.NewPCG(1, 1)).Perm(2 * n)[:n] {
		m.Store(int64(k), &records[0])
	}
	return m
}

// A mix is how many of 200 calls are of each kind. The rest are loads.
type mix struct {
	name                          string
	stores, loadOrStores, deletes int
}

// Each keeps a map half full, so half of each kind of call finds its key.
var mixes = []mix{
	{name: "updates=10%", stores: 10, deletes: 10},
	{name: "updates=50%", stores: 50, deletes: 50},
	{name: "updates=50%-never-replacing", loadOrStores: 50, deletes: 50},
}

// call makes one random call on a key below 2n, and returns the value that it found, if it tells.
func (x mix) call(m table, r *rand.Rand, n int) (found *record) {
	switch k, dice := r.Int64N(2*int64(n)), r.IntN(200); {
	case dice < x.stores:
		m.Store(k, &records[dice])
	case dice < x.stores+x.loadOrStores:
		found, _ = m.LoadOrStore(k, &records[dice])
	case dice < x.stores+x.loadOrStores+x.deletes:
		m.Delete(k)
	default:
		found, _ = m.Load(k)
	}
	return found
}

// TestMapsAgree shows that the benchmarks give each rival the same work.
func TestMapsAgree(t *testing.T) {
	const keys, calls = 1 << 8, 1 << 12
	var want []*record
	for i, rival := range tables {
		m, r := fillTable(rival.make(), keys), rand.New(rand.NewPCG(2, 2))
		var got []*record
		for call := range calls {
			got = append(got, mixes[call%len(mixes)].call(m, r, keys))
		}
		for _, v, ok := m.PopMin(); ok; _, v, ok = m.PopMin() {
			got = append(got, v)
		}
		if i == 0 {
			want = got
		} else if !slices.Equal(got, want) {
			t.Errorf("%s and %s disagree", rival.name, tables[0].name)
		}
	}
}

// BenchmarkMap makes calls on random keys.
func BenchmarkMap(b *testing.B) {
	for _, bits := range []int{10, 20} {
		for _, x := range mixes {
			race(b, fmt.Sprintf("keys=2^%d/%s", bits, x.name), append(slices.Clip(tables), keysOnly), 4, func(m table) func(*rand.Rand) {
				fillTable(m, 1<<bits)
				return func(r *rand.Rand) { x.call(m, r, 1<<bits) }
			})
		}
	}
}

// overwrites stores to random keys, all of which are present.
func overwrites(n int64) pattern[table] {
	return func(m table) func(*rand.Rand) {
		for k := range n {
			m.Store(k, &records[0])
		}
		return func(r *rand.Rand) { m.Store(r.Int64N(n), &records[1]) }
	}
}

// BenchmarkMapHotSpots has all goroutines write to a few places.
func BenchmarkMapHotSpots(b *testing.B) {
	race(b, "overwrite-2^10", tables, 4, overwrites(1<<10))
	race(b, "overwrite-16", tables, 4, overwrites(16))
	race(b, "timers", append(slices.Clip(tables), keysOnly), 4, func(m table) func(*rand.Rand) {
		var clock sequence
		add := func(r *rand.Rand) { m.Store(deadline(&clock, r, 100), &records[0]) }
		for r := rand.New(rand.NewPCG(1, 1)); clock.Load() < 10_000; {
			add(r)
		}
		return func(r *rand.Rand) {
			add(r)
			m.PopMin()
		}
	})
}

// BenchmarkMapMemory reports the live heap per entry, for 2^20 stored in random order.
func BenchmarkMapMemory(b *testing.B) {
	const keys = 1 << 20
	for _, rival := range tables {
		b.Run(rival.name, func(b *testing.B) {
			for b.Loop() {
				before := weigh.Heap()
				m := fillTable(rival.make(), keys)
				b.ReportMetric(float64(weigh.Heap()-before)/keys, "B/key")
				runtime.KeepAlive(m)
			}
		})
	}
}

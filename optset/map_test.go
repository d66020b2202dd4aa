package optset

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A pair is the two results of a call on one key.
type pair[V any] struct {
	v  V
	ok bool
}

func pairOf[V any](v V, ok bool) pair[V] { return pair[V]{v, ok} }

func TestCallsOnOneKeyReturnWhatThoseOfSyncMapDo(t *testing.T) {
	m := NewMap[string, int]()
	assert.Equal(t, pairOf(0, false), pairOf(m.Load("k")))
	assert.Equal(t, pairOf(0, false), pairOf(m.LoadAndDelete("k")))
	assert.Equal(t, pairOf(1, false), pairOf(m.LoadOrStore("k", 1)))
	assert.Equal(t, pairOf(1, true), pairOf(m.LoadOrStore("k", 2)))
	assert.Equal(t, pairOf(1, true), pairOf(m.Swap("k", 0)))
	assert.Equal(t, pairOf(0, true), pairOf(m.Load("k")), "the zero value is a value")
	assert.Equal(t, pairOf(0, true), pairOf(m.LoadAndDelete("k")))
	assert.Equal(t, pairOf(0, false), pairOf(m.Swap("k", 3)))
	assert.Equal(t, pairOf(4, true), pairOf(m.Update("k", func(v int, _ bool) (int, bool) { return v + 1, true })))
	assert.Equal(t, pairOf(9, false), pairOf(m.Update("k", func(int, bool) (int, bool) { return 9, false })))
	assert.Zero(t, m.Len())
}

func TestValuesNeedNotBeComparable(t *testing.T) {
	m := NewMap[float64, any]()
	for _, v := range []any{nil, math.NaN(), []int{1}, map[int]int{}, func() {}, errors.New("e"), "empty", strings.Repeat("x", 500)} {
		m.Store(math.NaN(), v)
		_, loaded := m.Swap(math.NaN(), v)
		_, _, popped := m.PopMin()
		assert.True(t, loaded && popped)
	}
}

func TestAStoreKeepsTheKeyThatIsPresent(t *testing.T) {
	for _, sh := range shapes {
		m, buffer := withShape(NewMapFunc[[]byte, int](bytes.Compare), sh), make([]byte, 1)
		for k := range byte(100) {
			m.Store([]byte{k}, 0)
		}
		for k := range byte(100) {
			buffer[0] = k
			m.Store(buffer, 1)
			m.Update(buffer, func(v int, _ bool) (int, bool) { return v + int(k), true })
		}
		for k, v := range m.All() {
			require.Equal(t, int(k[0])+1, v)
		}
		requireSoundIndex(t, m)
	}
}

func TestUpdateLosesNoIncrement(t *testing.T) {
	const clients, keys = 4, 10
	m, each := withShape(NewMapFunc[int, int](compareAndYield), tinyShape), scaled(4000)
	var taken [clients]int
	together(clients, 1, func(id int, rng *rand.Rand) {
		for range each {
			m.Update(rng.IntN(keys), func(n int, _ bool) (int, bool) { return n + 1, true })
			if rng.IntN(8) == 0 {
				_, n, _ := m.PopMinUpTo(rng.IntN(keys))
				taken[id] += n
			}
		}
	})
	sum := 0
	for _, n := range taken {
		sum += n
	}
	for _, n := range m.All() {
		sum += n
	}
	assert.Equal(t, clients*each, sum)
}

func TestUpdateSurvivesAFunctionThatPanicsOrExits(t *testing.T) {
	m := NewMap[int, string]()
	m.Store(1, "one")
	for k := range 2 {
		assert.PanicsWithValue(t, "f fails", func() { m.Update(k, func(string, bool) (string, bool) { panic("f fails") }) })
		done := make(chan struct{})
		go func() {
			defer close(done)
			m.Update(k, func(string, bool) (string, bool) { runtime.Goexit(); return "", true })
		}()
		<-done
	}
	assert.Equal(t, map[int]string{1: "one"}, maps.Collect(m.All()))
	assert.Equal(t, pairOf("one", true), pairOf(m.LoadAndDelete(1)))
}

func TestUpdateRunsAgainOnlyIfItsOwnKeyChanged(t *testing.T) {
	type seen = []pair[int]
	neighbours := func(m *Map[int, int]) {
		for k := range 200 {
			if k != 50 {
				m.Store(k, k)
			}
		}
	}
	for name, c := range map[string]struct {
		before    int // 0 for absent
		meanwhile func(m *Map[int, int])
		want      seen
	}{
		"neighbours of a present key": {1, neighbours, seen{{1, true}}},
		"neighbours of an absent key": {0, neighbours, seen{{0, false}}},
		"stored":                      {0, func(m *Map[int, int]) { m.Store(50, 2) }, seen{{0, false}, {2, true}}},
		"replaced":                    {1, func(m *Map[int, int]) { m.Store(50, 2) }, seen{{1, true}, {2, true}}},
		"deleted":                     {1, func(m *Map[int, int]) { m.Delete(50) }, seen{{1, true}, {0, false}}},
		"updated within": {1, func(m *Map[int, int]) {
			m.Update(50, func(v int, _ bool) (int, bool) { return v + 1, true })
		}, seen{{1, true}, {2, true}}},
	} {
		for _, keep := range []bool{true, false} {
			m := NewMap[int, int]()
			if c.before != 0 {
				m.Store(50, c.before)
			}
			var got seen
			m.Update(50, func(old int, present bool) (int, bool) {
				if got = append(got, pairOf(old, present)); len(got) == 1 {
					c.meanwhile(m)
				}
				return 7, keep
			})
			assert.Equal(t, c.want, got, name)
			assert.Equal(t, pairOf(7*count(keep), keep), pairOf(m.Load(50)), name)
			requireSoundIndex(t, m)
		}
	}
}

func TestAValueThatIsReplacedOrRemovedIsCollectableAtOnce(t *testing.T) {
	type value = *[64]int
	for name, letGo := range map[string]func(m *Map[int, value], k int){
		"Store":         func(m *Map[int, value], k int) { m.Store(k, nil) },
		"Swap":          func(m *Map[int, value], k int) { m.Swap(k, nil) },
		"Delete":        func(m *Map[int, value], k int) { m.Delete(k) },
		"LoadAndDelete": func(m *Map[int, value], k int) { m.LoadAndDelete(k) },
		"Update":        func(m *Map[int, value], k int) { m.Update(k, func(value, bool) (value, bool) { return nil, k%2 == 0 }) },
		"PopMin":        func(m *Map[int, value], _ int) { m.PopMin() },
	} {
		for _, m := range []*Map[int, value]{NewMap[int, value](), NewMapFunc[int, value](func(a, b int) int { return a - b })} {
			var refs []weak.Pointer[[64]int]
			for k := range 200 {
				v := new([64]int)
				refs = append(refs, weak.Make(v))
				m.Store(k, v)
				m.Load(k)
				m.Max()
			}
			for k := range len(refs) - 1 {
				if letGo(m, k); k%40 == 38 {
					runtime.GC()
					for i, ref := range refs {
						require.Equal(t, i > k, ref.Value() != nil, "%s: value %d after %d", name, i, k)
					}
				}
			}
			runtime.KeepAlive(m)
		}
	}
}

func TestALoopSeesTheValuesThatItsBodyStores(t *testing.T) {
	for _, sh := range shapes {
		m := withShape(NewMap[int, int](), sh)
		for k := range 200 {
			m.Store(k, 0)
		}
		for k, v := range m.Range(0, 199) {
			require.Equal(t, k, v)
			m.Store(k, -1)
			m.Store(k+1, v+1)
		}
		assert.Equal(t, pairOf(199, true), pairOf(m.Load(199)))
	}
}

// A store leaves the leaf's state as it was. So a loop may read a hint just before a store mends it, and
// then find the leaf unchanged. The body puts the old hint back, to stand for that.
func TestALoopTrustsNoNodeThatAStoreHasReplaced(t *testing.T) {
	m := NewMap[int, int]()
	for k := range 20 {
		m.Store(k, 0)
	}
	var values []int
	for k, v := range m.Range(5, 7) {
		if values = append(values, v); k == 5 {
			hint := &m.find(below(6)).firstAbove().hint
			old := hint.Load()
			m.Store(6, 1)
			hint.Store(old)
		}
	}
	assert.Equal(t, []int{0, 1}, values)
}

func TestMisuseOfAMapPanicsWithTheMend(t *testing.T) {
	assert.PanicsWithValue(t, "optset: NewMapFunc: the comparator is nil; pass one, or use NewMap for ordered keys", func() { NewMapFunc[int, int](nil) })
	assert.PanicsWithValue(t, "optset: Update: the function is nil; pass one, or use Store or Delete", func() { NewMap[int, int]().Update(1, nil) })
	const unmade = "optset: this Map was not made by NewMap or NewMapFunc; call one of them"
	for _, m := range []mapSubject{{nil}, {new(Map[int, int])}} {
		for _, op := range []byte(mapOps) {
			assert.PanicsWithValue(t, unmade, func() { m.do(call{op, 1, 1}) })
		}
		assert.PanicsWithValue(t, unmade, func() { m.All() })
		assert.PanicsWithValue(t, unmade, func() { m.Backward() })
		assert.PanicsWithValue(t, unmade, func() { m.Len() })
	}
}

package optset

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// requireOrdinary puts ascending keys through every method, inserting them from each in turn.
func requireOrdinary[K cmp.Ordered](t *testing.T, keys ...K) {
	same := func(want K) func(K, bool) {
		return func(got K, ok bool) {
			require.True(t, ok && cmp.Compare(want, got) == 0, "want %v, got %v, %t", want, got, ok)
		}
	}
	for _, sh := range shapes {
		for first := range keys {
			s, turned := withShape(New[K](), sh), slices.Concat(keys[first:], keys[:first])
			for _, k := range turned {
				require.True(t, !s.Contains(k) && !s.Remove(k) && s.Insert(k) && !s.Insert(k) && s.Contains(k), "%v", k)
			}
			require.Zero(t, slices.Compare(keys, keysOf(s)))
			same(keys[0])(s.Min())
			same(keys[len(keys)-1])(s.Max())
			for i, k := range keys {
				same(k)(s.Floor(k))
				same(k)(s.Ceiling(k))
				if i > 0 {
					same(keys[i-1])(s.Lower(k))
					same(k)(s.Higher(keys[i-1]))
				}
				require.Zero(t, slices.Compare(keys[:i], slices.Collect(s.Range(keys[0], k))))
				require.Zero(t, slices.Compare(keys[i:], slices.Collect(s.From(k))))
				downwards := slices.Collect(s.BackwardFrom(k))
				slices.Reverse(downwards)
				require.Zero(t, slices.Compare(keys[:i+1], downwards))
			}
			requireSoundIndex(t, s)
			same(keys[0])(s.PopMinUpTo(keys[0]))
			same(keys[len(keys)-1])(s.PopMax())
			filled(s, keys[0], keys[len(keys)-1])
			for _, k := range turned {
				require.True(t, s.Remove(k) && !s.Contains(k), "%v", k)
			}
			require.Empty(t, keysOf(s))
		}
	}
}

func TestOddKeysAreOrdinary(t *testing.T) {
	floats := []float64{math.NaN(), math.Inf(-1), -math.MaxFloat64, -1, 0, math.SmallestNonzeroFloat64}
	for k := range 20 { // enough to put NaN in a page of normal size
		floats = append(floats, float64(k+1))
	}
	requireOrdinary(t, append(floats, math.MaxFloat64, math.Inf(1))...)
	requireOrdinary(t, math.NaN(), 0)
	requireOrdinary(t, math.MinInt, math.MinInt+1, -1, 0, 1, math.MaxInt)
	requireOrdinary(t, 0, 1, math.MaxInt64, uint64(math.MaxUint64))
	requireOrdinary(t, "", "\x00", "\x00\x00", "a", "é", "\xff")
}

func TestZerosAreOneKeyAndSoAreNaNs(t *testing.T) {
	for _, sh := range shapes {
		s := filled(withShape(New[float64](), sh), math.Copysign(0, -1), math.NaN(), 1, 2)
		assert.False(t, s.Insert(0))
		assert.False(t, s.Insert(math.Float64frombits(0xfff8_0000_0000_0abc)))
		assert.Equal(t, "[NaN -0 1 2]", fmt.Sprint(keysOf(s)))
	}
}

// A caller may reuse the buffer of any key that did not go into the set.
func TestKeysNeedNotBeComparable(t *testing.T) {
	for _, sh := range shapes {
		s := filled(withShape(NewFunc(bytes.Compare), sh), nil)
		for k := range byte(100) {
			s.Insert([]byte{k})
		}
		buffer := make([]byte, 1)
		for k := range byte(200) {
			buffer[0] = k
			require.Equal(t, k < 100, s.Contains(buffer))
			if k < 100 {
				require.False(t, s.Insert(buffer))
			}
			if k%2 == 0 {
				require.Equal(t, k < 100, s.Remove(buffer))
			}
		}
		for k := range byte(100) {
			require.Equal(t, k%2 == 1, s.Contains([]byte{k}))
		}
		assert.True(t, s.Remove([]byte{}))
		assert.Equal(t, 50, s.Len())
	}
}

func TestAComparatorMayEquateDifferentValues(t *testing.T) {
	fold := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	for _, sh := range shapes {
		s := withShape(NewFunc(fold), sh)
		for i := range 40 {
			s.Insert(fmt.Sprint("Key", i))
		}
		for _, k := range keysOf(s) {
			lower, upper := strings.ToLower(k), strings.ToUpper(k)
			require.True(t, s.Contains(upper) && !s.Insert(lower))
			kept, _ := s.Floor(upper)
			require.Equal(t, k, kept)

			require.True(t, s.Remove(lower) && !s.Contains(k) && s.Insert(upper))
			kept, _ = s.Ceiling(lower)
			require.Equal(t, upper, kept, "the index may still hold the old spelling")
			require.Contains(t, keysOf(s), upper)
		}
		assert.Equal(t, 40, s.Len())
	}
}

func TestMisusePanicsWithTheMend(t *testing.T) {
	assert.PanicsWithValue(t, "optset: NewFunc: the comparator is nil; pass one, or use New for ordered keys", func() { NewFunc[int](nil) })
	assert.PanicsWithValue(t, "optset: an Option is nil; leave it out", func() { New[int](nil) })
	assert.PanicsWithValue(t, "optset: WithMonitor: the monitor is nil; pass abshist.NewMonitor(), or leave the option out", func() { WithMonitor(nil) })
	for _, s := range []*Set[int]{nil, {}} {
		for _, call := range []func(){
			func() { s.Insert(1) }, func() { s.Remove(1) }, func() { s.Contains(1) }, func() { s.Len() },
			func() { s.Min() }, func() { s.Max() }, func() { s.Floor(1) }, func() { s.Ceiling(1) },
			func() { s.All() }, func() { s.Range(1, 2) }, func() { s.From(1) }, func() { s.Backward() },
			func() { s.BackwardFrom(1) }, func() { s.PopMin() }, func() { s.PopMax() },
			func() { s.Lower(1) }, func() { s.Higher(1) }, func() { s.PopMinUpTo(1) },
		} {
			assert.PanicsWithValue(t, "optset: this Set was not made by New or NewFunc; call one of them", call)
		}
	}
}

// The panic comes at a random comparison of each update: in the search, or while pages are rebuilt
// under their locks. A lock that stayed held would hang a later update.
func TestAComparatorThatPanicsLeavesTheSetSound(t *testing.T) {
	const failure = "the comparator fails"
	rng, fuse := rand.New(rand.NewPCG(1, 1)), 0
	s := withShape(NewFunc(func(a, b int) int {
		if fuse--; fuse == 0 {
			panic(failure)
		}
		return cmp.Compare(a, b)
	}), tinyShape)
	interrupted := func(update func(int) bool, k int) (panicked bool) {
		defer func() {
			if r := recover(); r != nil {
				require.Equal(t, failure, r)
				panicked = true
			}
			fuse = 0
		}()
		fuse = 1 + rng.IntN(40)
		update(k)
		return false
	}

	var want contents
	panics := 0
	for i := range 4000 {
		k, update, value := rng.IntN(40), s.Insert, 1
		if rng.IntN(10) < 2+i/200%2*6 { // the set grows and shrinks by turns
			update, value = s.Remove, 0
		}
		if interrupted(update, k) {
			panics++
		} else {
			want = want.with(k, value)
		}
		require.True(t, slices.Equal(want, collect(setSubject{s}.loop('a', 0, 0))) && len(want) == s.Len(), "update %d", i)
		requireSoundIndex(t, s)
	}
	assert.Greater(t, panics, 500)
}

func TestTheLoopBodyMayChangeTheSet(t *testing.T) {
	for name, sh := range shapes {
		t.Run(name, func(t *testing.T) {
			s, seen := filled(withShape(New[int](), sh), 0, 10, 20, 30, 40), []int{}
			for k := range s.All() {
				switch seen = append(seen, k); k {
				case 0: // ahead of the loop, and behind it
					s.Insert(5)
					s.Insert(-5)
					s.Remove(10)
				case 5: // the removed node still links to 20
					s.Remove(5)
					s.Remove(20)
					s.Insert(15)
				case 15: // the same key in a new node
					s.Remove(15)
					s.Insert(15)
				}
			}
			assert.Equal(t, []int{0, 5, 15, 30, 40}, seen)

			for k := range s.Range(0, 40) {
				s.Remove(k)
			}
			assert.Equal(t, []int{-5, 40}, keysOf(s))

			for k := range s.From(40) { // through several leaves that the loop itself adds
				if k < 300 {
					s.Insert(k + 1)
				}
			}
			for k := range s.BackwardFrom(40) {
				if k > -300 {
					s.Insert(k - 1)
				}
			}
			assert.Equal(t, 601, s.Len())
		})
	}
}

func TestALoopMayEndEarlyAndRunAgain(t *testing.T) {
	for _, n := range []int{3, 100} {
		s := filled(New[int](), upTo(n)...)
		for _, keys := range []iter.Seq[int]{s.All(), s.Range(0, n), s.From(0), s.Backward(), s.BackwardFrom(n)} {
			whole := slices.Collect(keys)
			require.Len(t, whole, n)
			for k := range keys {
				assert.Equal(t, whole[0], k)
				break
			}
			assert.Equal(t, whole, slices.Collect(keys))
		}
	}
}

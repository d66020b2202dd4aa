//go:build !abshist

package optset

import (
	"cmp"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
)

func TestLookupsAllocateNothing(t *testing.T) {
	numbers, words := filled(New[int](), upTo(10_000)...), filled(New[string](), "a", "b")
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		numbers.Contains(5000)
		numbers.Contains(-1)
		numbers.Min()
		numbers.Max()
		numbers.Floor(7)
		numbers.Ceiling(7)
		numbers.Lower(7)
		numbers.Higher(7)
		numbers.PopMinUpTo(-1)
		numbers.Insert(7)
		numbers.Remove(-1)
		words.Contains("b")
		for range numbers.Range(7, 700) {
		}
		for range numbers.BackwardFrom(700) {
		}
	}))
}

func TestLookupsInAMapAllocateNothing(t *testing.T) {
	for _, m := range []*Map[int, [4]int]{NewMap[int, [4]int](), NewMapFunc[int, [4]int](cmp.Compare[int])} {
		for k := range 1000 {
			m.Store(k, [4]int{k})
		}
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			m.Load(500)
			m.Load(-1)
			m.LoadOrStore(7, [4]int{})
			m.Delete(-1)
			m.Min()
			m.Max()
			m.Floor(7)
			m.Ceiling(7)
			m.Lower(7)
			m.Higher(7)
			m.PopMinUpTo(-1)
			for range m.Range(7, 700) {
			}
			for range m.Backward() {
			}
		}))
	}
}

func TestASetHasNoRoomForValues(t *testing.T) {
	const key, link, mark = 1, 1, 1 // words
	assert.Equal(t, (key+link+mark)*unsafe.Sizeof(uintptr(0)), unsafe.Sizeof(node[uintptr, none]{}))
}

//go:build !abshist

package optset

import (
	"testing"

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
		numbers.Insert(7)
		numbers.Remove(-1)
		words.Contains("b")
		for range numbers.Range(7, 700) {
		}
		for range numbers.BackwardFrom(700) {
		}
	}))
}

//go:build abshist && !race

package optset

import (
	"bytes"
	"cmp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

// goroutine returns the number of the goroutine that calls it, which a comparator has no other way to learn.
func goroutine() string {
	var stack [32]byte
	return string(bytes.Fields(stack[:runtime.Stack(stack[:], false)])[1])
}

// One client reshapes the index, and may stall half way. The other removes a key, and goes on to other calls.
func TestNoLaterCallComparesWithAKeyThatWasRemovedBesideAReshaping(t *testing.T) {
	for name, c := range map[string]struct {
		setUp, reshaping string
		keys             []int
	}{
		"a merge at the end":  {twoLeaves + " -10 -50", "-40", []int{20, 30}},
		"a merge in place":    {fourLeaves + " -50 -56", "-40", []int{52, 54}},
		"a merge of branches": {fiveLeaves + " -40 -56", "-50", []int{52, 54}},
		"a split":             {threeLeaves + " +45", "+46", []int{45, 50, 52}},
		"a split at the end":  {twoLeaves + " +52 +54", "+45", []int{50, 54}},
		"a new last leaf":     {twoLeaves + " +52 +54", "+56", []int{52, 54}},
		"a new first leaf":    {twoLeaves + " +15", "+5", []int{10, 15}},
		"a bound passed on":   {twoLeaves, "-30", []int{20, 40}},
		"a first leaf gone":   {fourLeaves + " -10 -20", "{", []int{40, 52}},
	} {
		for _, k := range c.keys {
			t.Run(name+"/"+strconv.Itoa(k), func(t *testing.T) {
				assert.True(t, explore.Check(t, func(r *explore.Run) {
					var remover string // once its removal has returned
					p := &play{Run: r, states: []contents{nil}}
					p.subject = mapOf(custom[int, int](func(a, b int) int {
						if remover != "" && (a == k || b == k) && goroutine() == remover {
							r.Fatalf("a later call compares %d with %d", a, b)
						}
						return cmp.Compare(a, b)
					}), shape{})()
					perform := func(words string) {
						for word := range strings.FieldsSeq(words) {
							p.perform(word)
						}
					}
					perform(c.setUp)
					r.Go("reshaper", func() { perform(c.reshaping) })
					r.Go("remover", func() {
						p.subject.do(call{op: '!', key: k})
						remover = goroutine()
						for _, op := range []byte("?-<)") {
							p.subject.do(call{op: op, key: k + 1})
						}
					})
				}, explore.Exhaustive(1)).Exhausted)
			})
		}
	}
}

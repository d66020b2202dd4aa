package optset

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// shapes are the pages that ship, and ones that a few keys split and merge at several levels.
var shapes = map[string]shape{"normal pages": newShape(), "tiny pages": tinyShape}

var tinyShape = shape{most: 4, least: 2}

func withShape[S interface{ reshapeAs(shape) }](s S, sh shape) S {
	s.reshapeAs(sh)
	return s
}

func (s *core[K, V]) reshapeAs(sh shape) { s.shape = sh }

func filled[K any](s *Set[K], keys ...K) *Set[K] {
	for _, k := range keys {
		s.Insert(k)
	}
	return s
}

func keysOf[K any](s *Set[K]) []K { return slices.Collect(s.All()) }

func upTo(n int) []int {
	keys := make([]int, n)
	for i := range keys {
		keys[i] = i
	}
	return keys
}

// scaled shrinks a workload for the checked build, and for -short.
func scaled(n int) int {
	if abshist.Enabled || testing.Short() {
		return n / 8
	}
	return n
}

// requireSoundIndex checks a set at rest: the leaves tile the keys at one depth, each is an exact
// copy of its stretch of the list, and each page is within its bounds. It returns the levels of
// branches, and the leaves.
func requireSoundIndex[K, V any](t require.TestingT, structure interface{ made() *core[K, V] }) (depth int, leaves []*leaf[K, V]) {
	s := structure.made()
	must := func(holds bool, what string) {
		if !holds {
			require.Fail(t, "the index is unsound", "it is not so that %s", what)
		}
	}
	level := []child[K, V]{{branch: s.root.Load()}}
	for ; level[0].branch != nil; depth++ {
		var below []child[K, V]
		for _, c := range level {
			children := c.branch.children()
			must(children <= s.shape.most && (depth == 0 || children >= s.shape.least), "a branch is within its bounds")
			below = c.appendChildren(below)
		}
		level = below
	}

	var bound *K
	bisects := strings.Contains(runtime.FuncForPC(reflect.ValueOf(s.rank.find).Pointer()).Name(), "bisector") // and so passes over dead slots
	n := s.head.next.Load()
	for _, c := range level {
		l, state := c.leaf, c.leaf.load()
		lo, hi := l.lo.Load(), l.hi.Load()
		must(state&busy == 0 && lo == bound && (hi == nil || s.compare(*hi, c.key) == 0), "the leaves tile the keys")
		bound, leaves = hi, append(leaves, l)
		members := s.appendMembers(nil, l)
		for _, m := range members {
			must(m.node == n && s.compare(m.key, n.key) == 0, "the live slots are the list")
			must((lo == nil || s.compare(*lo, n.key) < 0) && (hi == nil || s.compare(n.key, *hi) <= 0), "a node is within its leaf's bounds")
			n = n.next.Load()
		}
		for i := range state.used() {
			must(state.live()>>i&1 == 1 || l.slot(i).hint.Load() == nil, "a dead slot has no hint")
			must(i == 0 || bisects || s.compare(l.slot(i-1).key, l.slot(i).key) <= 0, "the positions ascend")
		}
		if s.mutable && hi != nil {
			must(len(members) > 0 && s.compare(members[len(members)-1].key, *hi) == 0, "a bound is a key that is present")
		}
		if state&bare != 0 {
			must(len(level) == 1 && state == bare+leafState(len(members))*bareUnit, "a bare leaf counts the whole list")
		} else if lo != nil && hi != nil {
			must(len(members) >= s.shape.least, "an inner leaf has nodes enough")
		} else {
			must(s.length() > 0, "an empty set is bare")
		}
	}
	must(bound == nil && n == nil, "the leaves reach the end")
	must(s.first.Load() == leaves[0] && s.last.Load() == leaves[len(leaves)-1], "the ends are known")
	return depth, leaves
}

package optset

import (
	"cmp"
	"math/bits"
	"reflect"
)

// A ranker searches pages for a key. A set calls it once a search, so that for numbers the
// comparisons themselves are inlined.
type ranker[K any] struct {
	// find places below(k) in the leaf for k under b, or in l if b is nil.
	find func(b *branch[K], l *leaf[K], k K) place[K]
	// child returns which of b's children is for k.
	child func(b *branch[K], k K) int
}

func orderedRanker[K cmp.Ordered]() ranker[K] {
	if reflect.TypeFor[K]().Kind() == reflect.String {
		return bisector(cmp.Compare[K])
	}
	return ranker[K]{findNumber[K], childForNumber[K]}
}

// bisector returns a ranker that makes as few comparisons as it can. Were it inlined, the atomic
// operations in its closures would not be.
//
//go:noinline
func bisector[K any](compare func(a, b K) int) ranker[K] {
	child := func(b *branch[K], k K) int {
		lo, hi := 0, b.last()
		for lo < hi {
			if mid := (lo + hi) >> 1; compare(b.keys[mid], k) < 0 {
				lo = mid + 1
			} else {
				hi = mid
			}
		}
		return lo
	}
	find := func(b *branch[K], l *leaf[K], k K) place[K] {
		if b != nil {
			large := b.branches != nil
			for b.branches != nil {
				b = b.branches[child(b, k)].Load()
			}
			if l = b.leaves[child(b, k)].Load(); large {
				l.prefetch()
			}
		}
		at := place[K]{leaf: l, state: l.load()}
		for hi := at.state.used(); at.rank < hi; {
			mid := (at.rank + hi) >> 1
			if order := compare(l.slot(mid).key, k); order < 0 {
				at.rank = mid + 1
			} else {
				hi, at.exact = mid, order == 0
			}
		}
		return at
	}
	return ranker[K]{find, child}
}

// childForNumber narrows the keys to a quarter, three times. No jump depends on a key, so none is
// mispredicted. The last key stands for those that are not in use.
func childForNumber[K cmp.Ordered](b *branch[K], k K) int {
	last := b.last()
	if last == 0 || k != k { // NaN is below all else; as a page's key, it fails each >= below
		return 0
	}
	reaches := func(i int) int { return count(b.keys[min(i, last-1)&63] >= k) }
	i := 48 - 16*(reaches(15)+reaches(31)+reaches(47))
	i += 12 - 4*(reaches(i+3)+reaches(i+7)+reaches(i+11))
	i += 3 - (reaches(i) + reaches(i+1) + reaches(i+2))
	return min(i, last)
}

// findNumber searches a leaf likewise: for the word of its order, the half of that, and the byte.
// An unused position stands for the newest slot, so only the first key that reaches k counts.
func findNumber[K cmp.Ordered](b *branch[K], l *leaf[K], k K) place[K] {
	if b != nil {
		large := b.branches != nil
		for b.branches != nil {
			b = b.branches[childForNumber(b, k)].Load()
		}
		if l = b.leaves[childForNumber(b, k)].Load(); large {
			l.prefetch()
		}
	}
	state := l.load()
	used := state.used()
	switch {
	case used == 0:
		return place[K]{l, state, 0, false}
	case k != k:
		first := l.slot(0).key
		return place[K]{l, state, 0, first != first}
	case count(l.slot(used-1).key >= k) == 0: // as when keys arrive in order
		return place[K]{l, state, used, false}
	}
	keyIn := func(slot uint64) K { return l.slots[min(int(uint8(slot)), used-1)].key }
	reaches := func(slot uint64) int { return count(keyIn(slot) >= k) }
	o := &l.order
	i := bits.TrailingZeros(uint(1<<((used-1)>>3&7) |
		reaches(o[0].Load()>>56^7) | reaches(o[1].Load()>>56^15)<<1 | reaches(o[2].Load()>>56^23)<<2 |
		reaches(o[3].Load()>>56^31)<<3 | reaches(o[4].Load()>>56^39)<<4 | reaches(o[5].Load()>>56^47)<<5))
	word := o[i].Load() ^ inOrder(i)
	half := 4 * (count(8*i+4 < used) &^ reaches(word>>24))
	word >>= 8 * half & 63
	j := bits.TrailingZeros(uint(8 | reaches(word) | reaches(word>>8)<<1 | reaches(word>>16)<<2))
	return place[K]{l, state, min(8*i+half+j, used), keyIn(word>>(8*j&63)) == k}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

package optset

import (
	"cmp"
	"math/bits"
	"reflect"
)

// A ranker searches pages for a key. A set calls it once a search, so that for numbers the
// comparisons themselves are inlined.
type ranker[K, V any] struct {
	// find places below(k) in the leaf for k under b, or in l if b is nil.
	find func(b *branch[K, V], l *leaf[K, V], k K) place[K, V]
	// child returns which of b's children is for k.
	child func(b *branch[K, V], k K) int
}

func orderedRanker[K cmp.Ordered, V any]() ranker[K, V] {
	if reflect.TypeFor[K]().Kind() == reflect.String {
		return bisector[K, V](cmp.Compare[K])
	}
	return ranker[K, V]{findNumber[K, V], childForNumber[K, V]}
}

// bisector returns a ranker that makes as few comparisons as it can, and none with a stale key of a
// branch or a dead slot of a leaf: from the middle, it goes up to the first that is in force. Were it
// inlined, the atomic operations in its closures would not be.
//
//go:noinline
func bisector[K, V any](compare func(a, b K) int) ranker[K, V] {
	child := func(b *branch[K, V], k K) int {
		end := b.end.Load()
		found := int(end >> lastShift)
		for lo, hi := 0, found; lo < hi; {
			half := (lo + hi) >> 1
			if i := firstFrom(^end, half); i >= hi {
				hi = half
			} else if compare(b.keys[i&63], k) < 0 {
				lo = i + 1
			} else {
				hi, found = half, i
			}
		}
		return found
	}
	find := func(b *branch[K, V], l *leaf[K, V], k K) place[K, V] {
		if b != nil {
			large := b.branches != nil
			for b.branches != nil {
				b = b.branches[child(b, k)].Load()
			}
			if l = b.leaves[child(b, k)].Load(); large {
				l.prefetch()
			}
		}
		state := l.load()
		rank := state.used()
		half := rank >> 1
		if b == nil && l.hi.Load() == nil && l.lo.Load() != nil { // keys often arrive in order
			half = rank - 1
		}
		for lo, hi := 0, rank; lo < hi; half = (lo + hi) >> 1 {
			i := firstFrom(uint64(state), half)
			if i >= hi {
				hi = half
			} else if slot := l.slot(i); slot.hint.Load() == nil { // an insert may have shifted a dead slot here
				hi = half
			} else if order := compare(slot.key, k); order < 0 {
				lo = i + 1
			} else if order > 0 {
				hi, rank = half, i
			} else {
				return place[K, V]{l, state, i, true}
			}
		}
		return place[K, V]{l, state, rank, false}
	}
	return ranker[K, V]{find, child}
}

// firstFrom returns the first of the bits from i up that is set.
// It is mostly i itself, and a jump lets the processor go on without waiting for the count.
func firstFrom(set uint64, i int) int {
	if set >>= i & 63; set&1 == 0 {
		return i + bits.TrailingZeros64(set|1<<63)
	}
	return i
}

// childForNumber narrows the keys to a quarter, three times. No jump depends on a key, so none is
// mispredicted. The last key stands for those that are not in use.
func childForNumber[K cmp.Ordered, V any](b *branch[K, V], k K) int {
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
func findNumber[K cmp.Ordered, V any](b *branch[K, V], l *leaf[K, V], k K) place[K, V] {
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
		return place[K, V]{l, state, 0, false}
	case k != k:
		first := l.slot(0).key
		return place[K, V]{l, state, 0, first != first}
	case count(l.slot(used-1).key >= k) == 0: // as when keys arrive in order
		return place[K, V]{l, state, used, false}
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
	return place[K, V]{l, state, min(8*i+half+j, used), keyIn(word>>(8*j&63)) == k}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

package optset

import (
	"cmp"
	"reflect"
)

// A ranker returns how many of a page's keys are below k, and whether the next one is k. A set
// calls its ranker once a page, so that for numbers the comparisons themselves are inlined.
type ranker[K any] func(p *page[K], k K) (rank int, exact bool)

func orderedRanker[K cmp.Ordered]() ranker[K] {
	if reflect.TypeFor[K]().Kind() == reflect.String {
		return bisector(cmp.Compare[K])
	}
	return rankNumber[K]
}

// bisector returns a ranker that makes as few comparisons as it can.
func bisector[K any](compare func(a, b K) int) ranker[K] {
	return func(p *page[K], k K) (int, bool) {
		lo, hi := 0, p.n
		for lo < hi {
			mid := (lo + hi) >> 1
			switch order := compare(p.slots[mid].key, k); {
			case order < 0:
				lo = mid + 1
			case order > 0:
				hi = mid
			default:
				return mid, true
			}
		}
		return lo, false
	}
}

// rankNumber narrows the slots to a quarter, three times. No branch depends on a key, so none is
// mispredicted. It relies on the padding of a page's slots.
func rankNumber[K cmp.Ordered](p *page[K], k K) (int, bool) {
	if k != k { // NaN is below all else; as a page's key, it fails each >= below
		return 0, p.n > 0 && p.slots[0].key != p.slots[0].key
	}
	s := &p.slots
	i := 48 - 16*(count(s[15].key >= k)+count(s[31].key >= k)+count(s[47].key >= k))
	i &= 48 // changes nothing, but spares the bounds checks
	i += 12 - 4*(count(s[i+3].key >= k)+count(s[i+7].key >= k)+count(s[i+11].key >= k))
	i &= 60
	i += 4 - (count(s[i].key >= k) + count(s[i+1].key >= k) + count(s[i+2].key >= k) + count(s[i+3].key >= k))
	if i >= p.n {
		return p.n, false
	}
	return i, s[i].key == k
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

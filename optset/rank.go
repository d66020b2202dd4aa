package optset

import (
	"cmp"
	"reflect"
	"slices"
)

// This file searches one page of the index. A set calls its rank function once a page, so that for
// ordered keys the comparisons themselves are inlined.

func funcRank[K any](compare func(a, b K) int) func([]K, K) int {
	return func(keys []K, k K) int {
		i, _ := slices.BinarySearchFunc(keys, k, compare)
		return i
	}
}

func orderedRank[K cmp.Ordered]() func([]K, K) int {
	if reflect.TypeFor[K]().Kind() == reflect.String {
		return rankStrings[K]
	}
	return rankNumbers[K]
}

func rankStrings[K cmp.Ordered](keys []K, k K) int {
	i, _ := slices.BinarySearch(keys, k)
	return i
}

// rankNumbers counts instead of bisecting: first whole groups of keys, then within one group. No
// branch depends on a key, and the loads of each pass are independent, so their misses overlap.
func rankNumbers[K cmp.Ordered](keys []K, k K) int {
	const group = 8
	first := 0
	for i := group - 1; i < len(keys); i += group {
		first += group * count(cmp.Less(keys[i], k))
	}
	rank := first
	for _, key := range keys[first:min(first+group-1, len(keys))] {
		rank += count(cmp.Less(key, k))
	}
	return rank
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

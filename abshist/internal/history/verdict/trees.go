package verdict

import (
	"math"
	"math/bits"
)

// These trees lie in arrays: node i has the children 2i and 2i+1, and the leaves are the second half.

func leaves(n int) int { return 1 << bits.Len(uint(n)) }

// A coverTree counts the intervals that cover each index. A leaf holds the change from the index before.
type coverTree []struct{ sum, lowest int32 } // of the changes below a node, and of their running sums

func newCoverTree(changes []int32) coverTree {
	t := make(coverTree, 2*leaves(len(changes)))
	for i, c := range changes {
		t[len(t)/2+i].sum, t[len(t)/2+i].lowest = c, c
	}
	for i := len(t)/2 - 1; i > 0; i-- {
		t.mend(i)
	}
	return t
}

// mend works out node i from its children, and reports whether it has changed.
func (t coverTree) mend(i int) bool {
	old, left, right := t[i], t[2*i], t[2*i+1]
	t[i].sum, t[i].lowest = left.sum+right.sum, min(left.lowest, left.sum+right.lowest)
	return t[i] != old
}

// add adds delta to the count of each index from lo up to, but not including, hi.
func (t coverTree) add(lo, hi, delta int32) {
	i, j := len(t)/2+int(lo), len(t)/2+int(hi)
	t[i].sum += delta
	t[j].sum -= delta
	t[i].lowest, t[j].lowest = t[i].sum, t[j].sum
	for i, j = i/2, j/2; i != j; i, j = i/2, j/2 {
		t.mend(i)
		t.mend(j)
	}
	for ; i > 0 && t.mend(i); i /= 2 {
	}
}

// nextFree returns the first index after free that nothing covers. Free is one itself, or -1.
func (t coverTree) nextFree(free int32) int32 {
	i, count := len(t)/2+int(free)+1, int32(0)
	for count+t[i].lowest > 0 {
		count += t[i].sum
		for i++; i%2 == 0; {
			i /= 2
		}
	}
	for i < len(t)/2 {
		if i *= 2; count+t[i].lowest > 0 {
			count += t[i].sum
			i++
		}
	}
	return int32(i - len(t)/2)
}

// A maxTree holds a number for each index, at first -1.
type maxTree []int32

func newMaxTree(n int) maxTree {
	t := make(maxTree, 2*leaves(n))
	for i := range t {
		t[i] = -1
	}
	return t
}

func (t maxTree) max() int32 { return t[1] }

func (t maxTree) set(index, value int32) {
	for i := len(t)/2 + int(index); i > 0 && t[i] != value; i /= 2 {
		t[i], value = value, max(value, t[i^1])
	}
}

// firstAtLeast returns the first index whose number is at least value, or math.MaxInt32.
func (t maxTree) firstAtLeast(value int32) int32 {
	if t.max() < value {
		return math.MaxInt32
	}
	return t.descend(1, value)
}

// nextAtLeast is firstAtLeast among the indexes from the given one.
func (t maxTree) nextAtLeast(from, value int32) int32 {
	i := len(t)/2 + int(from)
	for t[i] < value {
		for i++; i%2 == 0; {
			i /= 2
		}
		if i == 1 {
			return math.MaxInt32
		}
	}
	return t.descend(i, value)
}

func (t maxTree) descend(i int, value int32) int32 {
	for i < len(t)/2 {
		if i *= 2; t[i] < value {
			i++
		}
	}
	return int32(i - len(t)/2)
}

// A countTree is Fenwick's tree of a count for each index.
type countTree []int32

func (t countTree) add(index, delta int32) {
	for i := int(index); i < len(t); i |= i + 1 {
		t[i] += delta
	}
}

// below returns the sum of the counts before index.
func (t countTree) below(index int32) (sum int32) {
	for i := index; i > 0; i &= i - 1 {
		sum += t[i-1]
	}
	return sum
}

package textual

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Keys are the keys of a set in ascending order.
type Keys struct {
	ranks map[string]int // from 1
	// Order says in words which order that is.
	Order string
}

// SortKeys orders keys as numbers if all are numbers, and otherwise by their bytes, without the
// quotes of a Go string. It may reorder texts.
func SortKeys(texts []string) *Keys {
	type key struct {
		text, bytes string
		number      *big.Float
	}
	slices.Sort(texts)
	texts = slices.Compact(texts)
	keys, numbers := make([]key, len(texts)), true
	for i, text := range texts {
		keys[i] = key{text: text, bytes: text}
		if unquoted, err := strconv.Unquote(text); err == nil {
			keys[i].bytes = unquoted
		}
		if numbers {
			const bits = 256 // a float64 would merge large integers
			n, _, err := big.ParseFloat(text, 10, bits, big.ToNearestEven)
			keys[i].number, numbers = n, err == nil
		}
	}
	k := &Keys{ranks: make(map[string]int, len(texts)), Order: "by their bytes"}
	compare := func(a, b key) int { return strings.Compare(a.bytes, b.bytes) }
	if numbers {
		k.Order, compare = "as numbers", func(a, b key) int { return a.number.Cmp(b.number) }
	}
	slices.SortFunc(keys, func(a, b key) int { return cmp.Or(compare(a, b), strings.Compare(a.text, b.text)) })
	for rank, key := range keys {
		k.ranks[key.text] = rank + 1
	}
	return k
}

// Compare orders two keys. A text that was not sorted comes before all that were.
func (k *Keys) Compare(a, b string) int { return cmp.Compare(k.ranks[a], k.ranks[b]) }

package textual

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// Keys are the keys of a set in ascending order. A key's rank is its index.
type Keys struct {
	texts []string
	ranks map[string]int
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
	k := &Keys{texts: texts, ranks: make(map[string]int, len(texts)), Order: "by their bytes"}
	compare := func(a, b key) int { return strings.Compare(a.bytes, b.bytes) }
	if numbers {
		k.Order, compare = "as numbers", func(a, b key) int { return a.number.Cmp(b.number) }
	}
	slices.SortFunc(keys, func(a, b key) int { return cmp.Or(compare(a, b), strings.Compare(a.text, b.text)) })
	for rank, key := range keys {
		k.texts[rank], k.ranks[key.text] = key.text, rank
	}
	return k
}

// Apply performs an operation on a set, which is ranks in ascending order and which it may change. It
// returns the set and the text of the result.
func (k *Keys) Apply(set []int, op, arg string) ([]int, string) {
	rank := k.ranks[arg]
	i, present := slices.BinarySearch(set, rank)
	switch {
	case op == model.Insert && !present:
		return slices.Insert(set, i, rank), "true"
	case op == model.Remove && present:
		return slices.Delete(set, i, i+1), "true"
	case op == model.Insert, op == model.Remove:
		return set, "false"
	case op == model.Contains:
		return set, strconv.FormatBool(present)
	case op == model.Min, op == model.PopMin:
		i = 0
	case op == model.Max, op == model.PopMax:
		i = len(set) - 1
	case op == model.Floor && !present:
		i--
	}
	if i < 0 || i >= len(set) {
		return set, model.Empty
	}
	found := k.texts[set[i]]
	if op == model.PopMin || op == model.PopMax {
		set = slices.Delete(set, i, i+1)
	}
	return set, found
}

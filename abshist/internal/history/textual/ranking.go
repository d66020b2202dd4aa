package textual

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A Ranking puts the keys of one history in an order.
type Ranking struct {
	// Words says which order that is, such as "as numbers".
	Words string
	ranks map[string]int // from 1
}

// Compare orders two keys. A text that was not ranked comes before all that were.
func (r Ranking) Compare(a, b string) int { return cmp.Compare(r.ranks[a], r.ranks[b]) }

func newRanking(words string, ascending []string) Ranking {
	r := Ranking{words, make(map[string]int, len(ascending))}
	for k, key := range ascending {
		r.ranks[key] = k + 1
	}
	return r
}

// Stated ranks keys in the order that a history states. The error names a key that has no place in it.
func Stated(order model.KeyOrder, keys []string) (Ranking, error) {
	var sorted []string
	var misfit string
	if k := slices.IndexFunc(usualOrders[:], func(u usualOrder) bool { return u.name == order.Name }); k >= 0 {
		sorted, misfit = usualOrders[k].sort(keys)
	} else {
		sorted, _ = model.Split(nil, order.List)
		listed := newRanking("", sorted)
		if k := slices.IndexFunc(keys, func(key string) bool { return listed.ranks[key] == 0 }); k >= 0 {
			misfit = keys[k]
		}
	}
	if misfit != "" {
		return Ranking{}, fmt.Errorf("the header says that keys are ordered %s, which does not fit the key %s", Words(order), misfit)
	}
	if order.Descending {
		slices.Reverse(sorted)
	}
	return newRanking(Words(order), sorted), nil
}

// Usual ranks keys in each usual order that fits them, the likeliest first. It leaves out an order that
// ranks them as an earlier one does. If asked, it goes on with the reverse of each.
func Usual(keys []string, reversed bool) (rankings []Ranking) {
	var seen [][]string
	add := func(words string, sorted []string) {
		if !slices.ContainsFunc(seen, func(s []string) bool { return slices.Equal(s, sorted) }) {
			seen, rankings = append(seen, sorted), append(rankings, newRanking(words, sorted))
		}
	}
	for _, u := range &usualOrders {
		if sorted, misfit := u.sort(keys); misfit == "" {
			add(u.words, sorted)
		}
	}
	if !reversed {
		return rankings
	}
	for k, ascending := range slices.Clone(seen) {
		sorted := slices.Clone(ascending)
		slices.Reverse(sorted)
		add(rankings[k].Words+descending, sorted)
	}
	return rankings
}

const descending = ", descending"

// Words returns how a history's keys are ordered, such as "by their bytes, descending".
func Words(order model.KeyOrder) string {
	words := "as listed"
	for _, u := range &usualOrders {
		if u.name == order.Name {
			words = u.words
		}
	}
	if order.Descending {
		words += descending
	}
	return words
}

// OrderNames returns the names by which a history can state a usual order.
func OrderNames() (names []string) {
	for _, u := range &usualOrders {
		names = append(names, u.name)
	}
	return names
}

// IsRecord reports whether a key is a JSON object. Its text has lost the order of its fields, so no
// order of such keys is more usual than another.
func IsRecord(key string) bool { return strings.HasPrefix(key, `{"`) && strings.Contains(key, `":`) }

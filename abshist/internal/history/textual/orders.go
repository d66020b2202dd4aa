package textual

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// A usualOrder is one in which programs often keep keys. It splits a key into parts, which count in turn.
type usualOrder struct {
	name, words string
	parts       func(key string) []part // nil if the key is not of its kind
}

var usualOrders = [...]usualOrder{
	{"numbers", "as numbers", wholeNumber},
	{"tuples", "as tuples, part by part", tupleParts},
	{"bytes", "by their bytes", wholeText},
	{"natural", "as text in which digits count as numbers", textAndDigits},
	{"caseless", "as text, whatever its case", lowerText},
}

// sort returns the keys in ascending order, or one that does not fit. Different texts are different keys,
// such as 7 and 7.0, so their bytes settle a tie.
func (u usualOrder) sort(keys []string) (sorted []string, misfit string) {
	type splitKey struct {
		text  string
		parts []part
	}
	split := make([]splitKey, len(keys))
	for k, key := range keys {
		if split[k] = (splitKey{key, u.parts(key)}); split[k].parts == nil {
			return nil, key
		}
	}
	slices.SortFunc(split, func(a, b splitKey) int {
		return cmp.Or(slices.CompareFunc(a.parts, b.parts, part.compare), strings.Compare(a.text, b.text))
	})
	for _, key := range split {
		sorted = append(sorted, key.text)
	}
	return sorted, ""
}

// A part is the end of a tuple, a number or a text, and they come in that order.
type part struct {
	kind   uint8
	number float64
	// A float64 merges large integers, so these have their digits in text and their count in size. Both
	// order negative ones in reverse.
	size int
	text string
}

const (
	partEnd = iota
	partNumber
	partText
)

func (a part) compare(b part) int {
	exact := cmp.Or(cmp.Compare(a.size, b.size), strings.Compare(a.text, b.text))
	if a.number < 0 {
		exact = -exact
	}
	return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.number, b.number), exact)
}

// partOf returns a word as a number if it is one.
func partOf(word string) part {
	number, err := strconv.ParseFloat(word, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return part{kind: partText, text: unquoted(word)}
	}
	p := part{kind: partNumber, number: number}
	if digits := strings.TrimLeft(word, "+-0"); !strings.ContainsFunc(digits, isNoDigit) {
		p.size, p.text = len(digits), digits
	}
	return p
}

func isNoDigit(r rune) bool { return r < '0' || r > '9' }

// unquoted returns text without the quotes of a Go string.
func unquoted(text string) string {
	if inside, err := strconv.Unquote(text); err == nil {
		return inside
	}
	return text
}

func wholeNumber(key string) []part {
	if p := partOf(unquoted(key)); p.kind == partNumber {
		return []part{p}
	}
	return nil
}

func wholeText(key string) []part { return []part{{kind: partText, text: unquoted(key)}} }

func lowerText(key string) []part {
	return []part{{kind: partText, text: strings.ToLower(unquoted(key))}}
}

// tupleParts splits an array, a Go struct or the like, such as [2,"a"], {2 "a"} or (2, 'a').
func tupleParts(key string) (parts []part) {
	const opening, closing, between = "[{(", "]})", ",: "
	if strings.IndexAny(key, opening) != 0 {
		return nil
	}
	for parts = []part{}; key != ""; {
		word, err := strconv.QuotedPrefix(key)
		if err != nil {
			word = key[:strings.IndexAny(key+" ", opening+closing+between)]
		}
		if word != "" {
			parts = append(parts, partOf(word))
		} else if word = key[:1]; strings.Contains(closing, word) {
			parts = append(parts, part{kind: partEnd})
		}
		key = key[len(word):]
	}
	return parts
}

// textAndDigits splits a key such as job9 or 1.10.2 into its runs of digits and what lies between.
func textAndDigits(key string) []part {
	parts := []part{}
	for key = unquoted(key); key != ""; {
		isText := isNoDigit(rune(key[0]))
		end := strings.IndexFunc(key, func(r rune) bool { return isNoDigit(r) != isText })
		if end < 0 {
			end = len(key)
		}
		if isText {
			parts = append(parts, part{kind: partText, text: key[:end]})
		} else {
			parts = append(parts, partOf(key[:end]))
		}
		key = key[end:]
	}
	return parts
}

package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// This file is the syntax of JSON. Package encoding/json is several times slower, takes two fields of
// one name in silence, and makes the same U+FFFD of every lone surrogate, which would merge values.

// A constantError needs no code at start-up, which every program that imports a structure would run.
type constantError string

func (e constantError) Error() string { return string(e) }

const (
	errSyntax    constantError = "not JSON"
	errSurrogate constantError = "half of a UTF-16 surrogate pair"
)

type tooDeepError struct{}

func (tooDeepError) Error() string {
	return fmt.Sprintf("the line nests deeper than the limit of %d levels", maxNesting)
}

// members checks that b, which starts with { or [, is one object or array. It calls visit with each
// member as written. In an array the key is nil.
func members(b []byte, visit func(key, value []byte)) error {
	end, err := skipMembers(b, 0, 1, visit)
	if err == nil && end < len(b) {
		return errSyntax
	}
	return err
}

// at returns b[i], or past the end a byte that JSON has nowhere.
func at(b []byte, i int) byte {
	if i < len(b) {
		return b[i]
	}
	return 0
}

// Each skip function takes the index in b at which something starts, and returns that of its end.

func skipSpace(b []byte, i int) int {
	for i < len(b) && (b[i] == ' ' || b[i] == '\t' || b[i] == '\n' || b[i] == '\r') {
		i++
	}
	return i
}

func skipMembers(b []byte, i, depth int, visit func(key, value []byte)) (end int, err error) {
	if depth > maxNesting {
		return 0, tooDeepError{}
	}
	closer := byte(']')
	if b[i] == '{' {
		closer = '}'
	}
	if i = skipSpace(b, i+1); at(b, i) == closer {
		return i + 1, nil
	}
	for {
		var key []byte
		if closer == '}' {
			if end, err = skipString(b, i); err != nil {
				return 0, err
			}
			if key, i = b[i:end], skipSpace(b, end); at(b, i) != ':' {
				return 0, errSyntax
			}
			i = skipSpace(b, i+1)
		}
		switch at(b, i) {
		case '"':
			end, err = skipString(b, i)
		case '{', '[':
			end, err = skipMembers(b, i, depth+1, func(_, _ []byte) {})
		default:
			end, err = skipLiteral(b, i)
		}
		if err != nil {
			return 0, err
		}
		visit(key, b[i:end])
		if i = skipSpace(b, end); at(b, i) == closer {
			return i + 1, nil
		} else if at(b, i) != ',' {
			return 0, errSyntax
		}
		i = skipSpace(b, i+1)
	}
}

func skipString(b []byte, i int) (int, error) {
	if at(b, i) != '"' {
		return 0, errSyntax
	}
	for i++; i < len(b) && b[i] >= ' '; i++ {
		switch b[i] {
		case '"':
			return i + 1, nil
		case '\\':
			if _, ok := codeUnit(b[i:]); !ok && strings.IndexByte(escapes, at(b, i+1)) < 0 {
				return 0, errSyntax
			}
			i++
		}
	}
	return 0, errSyntax
}

// skipLiteral skips a number, true, false or null.
func skipLiteral(b []byte, i int) (int, error) {
	end := i
	for end < len(b) && b[end]-'0' <= 9 {
		end++
	}
	digits := end - i
	for end < len(b) && b[end] > ' ' && b[end] != ',' && b[end] != '}' && b[end] != ']' {
		end++
	}
	if whole := digits > 0 && digits == end-i && (b[i] != '0' || digits == 1); !whole && !json.Valid(b[i:end]) {
		return 0, errSyntax
	}
	return end, nil
}

// What may follow a backslash, other than u, and what it stands for.
const escapes, escaped = `"\/bfnrt`, "\"\\/\b\f\n\r\t"

// codeUnit returns the value of the \uXXXX at the start of b.
func codeUnit(b []byte) (r rune, ok bool) {
	if len(b) < 6 || b[0] != '\\' || b[1] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(b[2:6]), 16, 16)
	return rune(n), err == nil
}

// unquote returns the content of a well-formed string. It may share the string's memory.
func unquote(quoted []byte) ([]byte, error) {
	s := quoted[1 : len(quoted)-1]
	if bytes.IndexByte(s, '\\') < 0 {
		return s, nil
	}
	content := make([]byte, 0, len(s))
	for len(s) > 0 {
		r, isUnit := codeUnit(s)
		switch {
		case s[0] != '\\':
			content, s = append(content, s[0]), s[1:]
		case !isUnit:
			content, s = append(content, escaped[strings.IndexByte(escapes, s[1])]), s[2:]
		case !utf16.IsSurrogate(r):
			content, s = utf8.AppendRune(content, r), s[6:]
		default:
			low, _ := codeUnit(s[6:])
			if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
				return nil, errSurrogate
			}
			content, s = utf8.AppendRune(content, r), s[12:]
		}
	}
	return content, nil
}

// valueText returns the text that a well-formed value stands for: the content of a string, and
// otherwise its canonical JSON. It may share the value's memory.
func valueText(value []byte) ([]byte, error) {
	switch value[0] {
	case '"':
		return unquote(value)
	case '{', '[':
		return appendCanonical(make([]byte, 0, len(value)), value)
	}
	return value, nil
}

// appendCanonical appends the one spelling that a well-formed value shares with all that equal it: no
// spaces, keys in order, and strings escaped one way. Numbers stay as written, so none is rounded.
func appendCanonical(b, value []byte) ([]byte, error) {
	if value[0] == '"' {
		content, err := unquote(value)
		return appendJSONString(b, string(content)), err
	}
	if value[0] != '{' && value[0] != '[' {
		return append(b, value...), nil
	}
	type member struct{ key, value []byte }
	var list []member
	var err error
	_ = members(value, func(key, value []byte) { // cannot fail on a well-formed value
		if key != nil && err == nil {
			key, err = appendCanonical(nil, key)
		}
		list = append(list, member{key, value})
	})
	if value[0] == '{' {
		slices.SortFunc(list, func(a, b member) int { return bytes.Compare(a.key, b.key) })
	}
	b = append(b, value[0])
	for i := 0; i < len(list) && err == nil; i++ {
		if i > 0 {
			b = append(b, ',')
		}
		if key := list[i].key; key != nil {
			if i > 0 && bytes.Equal(key, list[i-1].key) {
				return nil, fmt.Errorf("the key %s twice", Excerpt(key[1:len(key)-1]))
			}
			b = append(append(b, key...), ':')
		}
		b, err = appendCanonical(b, list[i].value)
	}
	return append(b, value[len(value)-1]), err
}

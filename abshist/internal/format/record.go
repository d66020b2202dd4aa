package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A jsonRecord is the object on one line. Its getters keep the first error, and done reports it or
// a field that nobody asked for: a misspelt "end" must not pass for a call that never returned.
type jsonRecord struct {
	fields []jsonField
	err    error
}

type jsonField struct {
	key, value []byte // the key without its quotes, and the value as written
	used       bool
}

// maxFields is well above what any record has.
const maxFields = 32

func (r *jsonRecord) parse(line []byte) error {
	r.fields, r.err = r.fields[:0], nil
	if err := checkUTF8(line); err != nil {
		return err
	}
	if line[0] != '{' {
		return fmt.Errorf("expected a JSON object, found %s", Excerpt(line))
	}
	if err := r.split(line); err != nil {
		return err
	}
	if !json.Valid(line) {
		return fmt.Errorf("the line is not one whole JSON object: %w", json.Unmarshal(line, new(json.RawMessage)))
	}
	return nil
}

// split finds the fields of line, on the assumption that it is valid JSON.
func (r *jsonRecord) split(line []byte) error {
	var key []byte
	depth, valueStart := 0, -1
	for i := 0; i < len(line); i++ {
		c := line[i]
		if depth == 1 && valueStart >= 0 && (c == ',' || c == '}') {
			if len(r.fields) == maxFields {
				return fmt.Errorf("the object has more than the limit of %d fields", maxFields)
			}
			r.fields = append(r.fields, jsonField{key: key, value: bytes.TrimSpace(line[valueStart:i])})
			valueStart = -1
		}
		switch c {
		case '"':
			open := i
			for i++; i < len(line) && line[i] != '"'; i++ {
				if line[i] == '\\' {
					i++
				}
			}
			if valueStart < 0 && i < len(line) {
				key = bytes.TrimSpace(line[open+1 : i])
			}
		case ':':
			if depth == 1 {
				valueStart = i + 1
			}
		case '{', '[':
			if depth++; depth > maxNesting {
				return fmt.Errorf("the line nests deeper than the limit of %d levels", maxNesting)
			}
		case '}', ']':
			depth--
		}
	}
	return nil
}

func (r *jsonRecord) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// raw returns a field as written, or nil if it is absent or null.
func (r *jsonRecord) raw(key string) (value []byte) {
	for i := range r.fields {
		if f := &r.fields[i]; len(f.key) == len(key) && strings.EqualFold(string(f.key), key) {
			if value != nil {
				r.fail(fmt.Errorf("the field %q appears twice", key))
			}
			f.used, value = true, f.value
		}
	}
	if string(value) == "null" {
		return nil
	}
	return value
}

func (r *jsonRecord) require(keys ...string) {
	for _, key := range keys {
		if r.raw(key) == nil {
			r.fail(fmt.Errorf("the field %q is missing", key))
		}
	}
}

// text returns the content of a string, and any other value as compact JSON, so that no number is
// rounded.
func (r *jsonRecord) text(key string) string {
	value := r.raw(key)
	switch {
	case value == nil:
		return ""
	case value[0] != '"':
		var compact bytes.Buffer
		r.fail(json.Compact(&compact, value))
		return compact.String()
	case bytes.IndexByte(value, '\\') < 0:
		return string(value[1 : len(value)-1])
	}
	var s string
	r.fail(json.Unmarshal(value, &s))
	// Unmarshal makes U+FFFD of every lone surrogate, which would merge different values.
	const replacement = "\uFFFD"
	if n := strings.Count(s, replacement); n > 0 && n > bytes.Count(value, []byte(replacement))+bytes.Count(bytes.ToLower(value), []byte(`\ufffd`)) {
		r.fail(fmt.Errorf("the field %q has half of a UTF-16 surrogate pair", key))
	}
	return s
}

// keyword is text for a word of the format, whose case and padding do not matter.
func (r *jsonRecord) keyword(key string) string {
	return strings.ToLower(strings.TrimSpace(r.text(key)))
}

// digits returns a whole number as text. It may be quoted, as by languages whose numbers are floats.
func (r *jsonRecord) digits(key string) string {
	value := r.raw(key)
	if value == nil {
		return "0"
	}
	if value[0] == '"' {
		value = bytes.TrimSpace(value[1 : len(value)-1])
	}
	return string(bytes.TrimSuffix(value, []byte(".0")))
}

func (r *jsonRecord) number(key string) uint64 {
	n, err := strconv.ParseUint(r.digits(key), 10, 64)
	if err != nil {
		r.fail(fmt.Errorf("the field %q must be a whole number from 0 to 2^64-1, not %s", key, Excerpt(r.raw(key))))
	}
	return n
}

func (r *jsonRecord) integer(key string) int {
	n, err := strconv.Atoi(r.digits(key))
	if err != nil {
		r.fail(fmt.Errorf("the field %q must be a whole number that fits an int, not %s", key, Excerpt(r.raw(key))))
	}
	return n
}

func (r *jsonRecord) flag(key string) bool {
	value := r.keyword(key)
	if value != "" && value != "true" && value != "false" {
		r.fail(fmt.Errorf("the field %q must be true or false, not %s", key, Excerpt(value)))
	}
	return value == "true"
}

func (r *jsonRecord) done() error {
	for _, f := range r.fields {
		if !f.used {
			return errors.New("unknown field " + Excerpt(f.key))
		}
	}
	return r.err
}

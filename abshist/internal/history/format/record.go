package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// ErrUnknownField is wrapped by the error for a field that its record does not have.
const ErrUnknownField constantError = "unknown field"

// A field is one of those that the format has. The commonest come first.
type field uint8

const (
	fieldType field = iota
	fieldID
	fieldClient
	fieldOp
	fieldArg
	fieldResult
	fieldStart
	fieldEnd
	fieldSite
	fieldFrom
	fieldTo
	fieldAt
	fieldFormat
	fieldVersion
	fieldSpec
	fieldKind
	fieldRetired
	fieldRecords
	fieldCapacity
	fieldLoose
	fieldInitial
	fieldOrder
	fieldDescending
	fieldRule
	fieldDetail
	fieldExpected
	fieldActual
	fieldFile
	fieldCause
	fieldBudget
	fieldText
	fieldCount
)

var fieldNames = [fieldCount]string{
	fieldType: "type", fieldID: "id", fieldClient: "client", fieldOp: "op", fieldArg: "arg", fieldResult: "result",
	fieldStart: "start", fieldEnd: "end", fieldSite: "site", fieldFrom: "from", fieldTo: "to", fieldAt: "at",
	fieldFormat: "format", fieldVersion: "version", fieldSpec: "spec", fieldKind: "kind", fieldRetired: "retired", fieldRecords: "records",
	fieldCapacity: "capacity", fieldLoose: "loose", fieldInitial: "initial", fieldOrder: "order", fieldDescending: "descending",
	fieldRule: "rule", fieldDetail: "detail", fieldExpected: "expected", fieldActual: "actual", fieldFile: "file",
	fieldCause: "cause", fieldBudget: "budget", fieldText: "text",
}

func (f field) String() string { return fieldNames[f] }

// fieldNamed finds the field of a key as written, whose case and padding do not matter.
func fieldNamed(key []byte) (field, bool) {
	for f, name := range &fieldNames {
		if len(key) == len(name)+2 && key[1] == name[0] && string(key[1:len(key)-1]) == name {
			return field(f), true
		}
	}
	content, _ := unquote(key) // half a surrogate pair is in no field's name
	content = bytes.TrimSpace(content)
	f := slices.IndexFunc(fieldNames[:], func(name string) bool { return len(name) == len(content) && strings.EqualFold(name, string(content)) })
	return field(f), f >= 0
}

// A jsonRecord is the object on one line. Its getters keep the first error, and unused tells of the
// fields that nobody asked for: a misspelt "end" must not pass for a call that never returned.
type jsonRecord struct {
	values        [fieldCount][]byte // as written
	present, used uint64             // a bit for each field
	strangers     [][]byte           // the keys that are no field's
	err           error
}

func (r *jsonRecord) parse(line []byte) error {
	r.present, r.used, r.strangers, r.err = 0, 0, r.strangers[:0], nil
	if err := checkUTF8(line); err != nil {
		return err
	}
	if line[0] != '{' {
		return fmt.Errorf("expected a JSON object, found %s", Excerpt(line))
	}
	err := members(line, func(key, value []byte) {
		f, known := fieldNamed(key)
		switch {
		case !known:
			r.strangers = append(r.strangers, key[1:len(key)-1])
		case r.present&(1<<f) != 0:
			r.fail(fmt.Errorf("the field %q appears twice", f))
		default:
			r.values[f], r.present = value, r.present|1<<f
		}
	})
	if errors.Is(err, errSyntax) {
		return fmt.Errorf("the line is not one whole JSON object: %w", json.Unmarshal(line, new(json.RawMessage)))
	}
	return err
}

func (r *jsonRecord) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// written returns a field as written, or nil if it is absent.
func (r *jsonRecord) written(f field) []byte {
	if r.used |= 1 << f; r.present&(1<<f) == 0 {
		return nil
	}
	return r.values[f]
}

// raw is written for a field that is absent if it is null.
func (r *jsonRecord) raw(f field) []byte {
	if value := r.written(f); string(value) != "null" {
		return value
	}
	return nil
}

func (r *jsonRecord) require(fields ...field) {
	for _, f := range fields {
		if r.raw(f) == nil {
			r.fail(fmt.Errorf("the field %q is missing", f))
		}
	}
}

// content returns the text that a field stands for. It is valid until the next line.
func (r *jsonRecord) content(f field) []byte { return r.contentOf(f, r.raw(f)) }

// contentOf is content for a value that is a field, or a part of it.
func (r *jsonRecord) contentOf(f field, value []byte) []byte {
	if value == nil {
		return nil
	}
	text, err := valueText(value)
	if err != nil {
		r.fail(fmt.Errorf("the field %q has %w", f, err))
	}
	return text
}

func (r *jsonRecord) text(f field) string { return string(r.content(f)) }

// keyword is text for a word of the format, whose case and padding do not matter.
func (r *jsonRecord) keyword(f field) string { return lowerWord(r.text(f)) }

func lowerWord(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// digits returns a whole number as text. It may be quoted, or end in .0, as from languages whose
// numbers are floats.
func (r *jsonRecord) digits(f field) []byte {
	value := r.raw(f)
	if value == nil {
		return []byte("0")
	}
	if value[0] == '"' {
		value = bytes.TrimSpace(r.content(f))
	}
	return bytes.TrimSuffix(value, []byte(".0"))
}

// numeral is digits for a field that may be a name. A string such as "007" or "1.0" is one.
func (r *jsonRecord) numeral(f field) []byte {
	if value := r.raw(f); value == nil || value[0] != '"' {
		return r.digits(f)
	}
	text := bytes.TrimSpace(r.content(f))
	if string(text) != "0" && at(bytes.TrimPrefix(text, []byte("-")), 0)-'1' > 8 {
		return nil
	}
	return text
}

// parseUint is strconv.ParseUint, without the cost of an error for each name.
func parseUint(digits []byte) (n uint64, ok bool) {
	for _, c := range digits {
		digit := uint64(c - '0')
		if digit > 9 || n > math.MaxUint64/10 || n*10 > math.MaxUint64-digit {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(digits) > 0
}

func parseInt(digits []byte) (n int, ok bool) {
	if n, ok := parseUint(digits); ok && n <= math.MaxInt {
		return int(n), true
	}
	if len(digits) == 0 || digits[0] != '-' {
		return 0, false
	}
	n, err := strconv.Atoi(string(digits))
	return n, err == nil
}

func (r *jsonRecord) number(f field) uint64 {
	n, ok := parseUint(r.digits(f))
	if !ok {
		r.fail(fmt.Errorf("the field %q must be a whole number from 0 to 2^64-1, not %s", f, Excerpt(r.raw(f))))
	}
	return n
}

// name returns a field that names an event or a client: a string, or a number as written.
func (r *jsonRecord) name(f field) []byte {
	name := r.content(f)
	if first := r.raw(f)[0]; len(bytes.TrimSpace(name)) == 0 || first != '"' && first != '-' && first-'0' > 9 {
		r.fail(fmt.Errorf("the field %q must be a number or a name, not %s", f, Excerpt(r.raw(f))))
	}
	return name
}

func (r *jsonRecord) flag(f field) bool {
	value := r.keyword(f)
	if value != "" && value != "true" && value != "false" {
		r.fail(fmt.Errorf("the field %q must be true or false, not %s", f, Excerpt(value)))
	}
	return value == "true"
}

// unused returns the keys that no getter asked for.
func (r *jsonRecord) unused() [][]byte {
	for rest := r.present &^ r.used; rest != 0; rest &= rest - 1 {
		r.strangers = append(r.strangers, []byte(fieldNames[bits.TrailingZeros64(rest)]))
	}
	return r.strangers
}

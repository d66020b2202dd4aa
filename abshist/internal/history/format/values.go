package format

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A valueReader turns the "arg" and "result" of events into text. What null, "" and an array mean
// depends on the operation.
type valueReader struct {
	record *jsonRecord
	spec   string // a provided specification, or ""

	// Whether these matter is known only at the end of the file.
	wrongArg  lineError            // the first argument that is not the array that it must be
	given     [kindCount]bool      // an argument of this kind has been seen
	firstKind [kindCount]lineError // the first result of this kind that stands for an argument

	hasBlank, hasQuotes bool // the empty string has been seen, and the string that has the same text
}

type lineError struct {
	line int
	err  error
}

// The kinds of value that programs also use to say whether a call found anything, as in [7, true].
const (
	kindOther = iota
	kindTruth
	kindArray
	kindObject
	kindBlank // the empty string
	kindCount
)

// blank is the text of the empty string, since no text at all means no value.
const blank = `""`

func kindOf[T string | []byte](value T) int {
	switch {
	case len(value) == 0:
	case string(value) == blank:
		return kindBlank
	case value[0] == '[':
		return kindArray
	case value[0] == '{':
		return kindObject
	case string(value) == "true" || string(value) == "false":
		return kindTruth
	}
	return kindOther
}

func (v *valueReader) read(e *Event, line int) {
	r, f := v.record, formOf(v.spec, e.Op)
	if f == nil {
		e.Arg, e.Result = r.text(fieldArg), r.text(fieldResult)
		return
	}
	e.Arg = v.arg(f, line)
	switch result := r.written(fieldResult); {
	case !e.Completed() || f.result != anyValue && f.result != found && f.result != entry:
		e.Result = r.text(fieldResult)
	case f.result != anyValue && string(result) == "null":
		e.Result = model.Empty
	case f.result == entry && kindOf(result) == kindArray:
		e.Result = model.Join(v.parts(fieldResult, result)...)
	default:
		e.Result = v.text(fieldResult, result)
	}
	if kind := kindOf(r.raw(fieldResult)); f.result == found && kind != kindOther && (kind != kindBlank || v.spec != specMap) && v.firstKind[kind].err == nil {
		v.firstKind[kind] = lineError{line, fmt.Errorf("%s returns %s, and no argument in the file is of that kind; write the value alone, or the word %s", f.op, Excerpt(e.Result), model.Empty)}
	}
}

// text is for a value that may be null or the empty string.
func (v *valueReader) text(f field, value []byte) string {
	if string(value) == blank {
		v.hasBlank = true
		return blank
	}
	text := string(v.record.contentOf(f, value))
	v.hasQuotes = v.hasQuotes || text == blank
	return text
}

// parts returns the text of each element of an array.
func (v *valueReader) parts(f field, array []byte) []string {
	parts := make([]string, 0, 3)
	_ = members(array, func(_, value []byte) { parts = append(parts, v.text(f, value)) }) // the line is well formed
	return parts
}

func (v *valueReader) arg(f *form, line int) string {
	r := v.record
	written := r.written(fieldArg)
	if f.args == "" {
		return r.text(fieldArg)
	} else if v.spec != specRegister && !isMap(v.spec) {
		arg := v.text(fieldArg, r.raw(fieldArg))
		v.given[kindOf(arg)] = true
		return arg
	}
	parts := make([]string, 0, 3)
	add := func(_, value []byte) {
		if string(value) == "null" && isMap(v.spec) {
			r.fail(fmt.Errorf("the argument of %s has null, which in a map means that a key is absent; write a value", f.op))
		}
		part := v.text(fieldArg, value)
		parts, v.given[kindOf(part)] = append(parts, part), true
	}
	if kindOf(written) == kindArray && f.op != model.Write {
		_ = members(written, add) // the line is well formed
	} else {
		add(nil, written)
	}
	switch {
	case f.takes(len(parts)) && len(f.args) > 1 && written != nil:
		return model.Join(parts...)
	case len(parts) == len(f.args):
		return parts[0]
	}
	arg := r.text(fieldArg)
	if v.wrongArg.err == nil {
		v.wrongArg = lineError{line, f.wrongArg(arg)}
	}
	return arg
}

// misfit returns an argument or a result that is not what it would be taken for.
func (v *valueReader) misfit() (line int, err error) {
	for kind, first := range v.firstKind {
		if first.err != nil && !v.given[kind] && v.wrongArg.err == nil {
			return first.line, first.err
		}
	}
	return v.wrongArg.line, v.wrongArg.err
}

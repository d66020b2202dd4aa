package format

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// The format that Write writes, and the newest that Read reads.
const (
	formatName    = "abshist"
	formatVersion = 1
)

// The kinds of history, and the types of record after the header.
const (
	kindRecorded = "recorded"
	kindAbstract = "abstract"

	recordEvent         = "event"
	recordEdge          = "edge"
	recordViolation     = "violation"
	recordFault         = "fault"
	recordCycle         = "cycle"
	recordLinearization = "linearization"
	recordNote          = "note"
)

// Write writes h as JSON Lines. It fails rather than write a file that is past the limits.
func Write(w io.Writer, h *History) (n int64, err error) {
	out := recordWriter{w: w}
	kind, records := kindRecorded, h.Events.Len()+len(h.Edges)
	if h.Abstract {
		kind = kindAbstract
	}
	v := h.Violation
	if v != nil {
		records += 1 + len(v.Events) + len(v.Cycle) + len(v.Linearization) + len(v.Notes)
	}
	if records >= maxFileLines {
		return 0, fmt.Errorf("abshist: the history needs more than the limit of %d lines", maxFileLines)
	}
	out.begin("format", formatName)
	out.number("version", formatVersion)
	out.text("spec", h.Spec)
	out.text("kind", kind)
	out.optionalNumber("retired", h.Retired)
	out.number("records", uint64(records))
	out.end()
	for i := range h.Events.Len() {
		out.events(recordEvent, h.Events.At(i))
	}
	for _, edge := range h.Edges {
		out.begin("type", recordEdge)
		out.number("from", edge.From)
		out.number("to", edge.To)
		out.optionalNumber("at", edge.At)
		out.end()
	}
	if v != nil {
		out.violation(v)
	}
	out.flush()
	return out.written, out.err
}

// A recordWriter writes one JSON object to a line, and keeps its first error.
type recordWriter struct {
	w         io.Writer
	buf       []byte
	lineStart int
	written   int64
	err       error
}

func (o *recordWriter) violation(v *Violation) {
	o.begin("type", recordViolation)
	o.text("rule", v.Rule)
	o.text("detail", v.Detail)
	o.text("expected", v.Expected)
	o.text("actual", v.Actual)
	o.text("file", v.File)
	if v.Cause != nil {
		o.text("cause", v.Cause.Error())
		if errors.Is(v.Cause, model.ErrBudget) {
			o.buf = append(o.buf, `,"budget":true`...)
		}
	}
	o.end()
	o.events(recordFault, v.Events...)
	o.events(recordCycle, v.Cycle...)
	o.events(recordLinearization, v.Linearization...)
	for _, note := range v.Notes {
		o.begin("type", recordNote)
		o.text("text", note)
		o.end()
	}
}

func (o *recordWriter) events(record string, events ...Event) {
	for _, e := range events {
		o.begin("type", record)
		o.number("id", e.ID)
		o.key("client")
		o.buf = strconv.AppendInt(o.buf, int64(e.Client), 10)
		o.key("op") // required, even if empty
		o.buf = appendJSONString(o.buf, e.Op)
		o.text("arg", e.Arg)
		if e.Completed() {
			o.text("result", e.Result)
		}
		o.number("start", e.Start)
		o.optionalNumber("end", e.End)
		o.text("site", e.Site)
		o.end()
	}
}

func (o *recordWriter) begin(key, value string) {
	o.lineStart = len(o.buf)
	o.buf = append(appendJSONString(append(o.buf, '{'), key), ':')
	o.buf = appendJSONString(o.buf, value)
}

func (o *recordWriter) key(key string) {
	o.buf = append(appendJSONString(append(o.buf, ','), key), ':')
}

// text leaves out an empty value.
func (o *recordWriter) text(key, value string) {
	if value != "" {
		o.key(key)
		o.buf = appendJSONString(o.buf, value)
	}
}

func (o *recordWriter) number(key string, value uint64) {
	o.key(key)
	o.buf = strconv.AppendUint(o.buf, value, 10)
}

func (o *recordWriter) optionalNumber(key string, value uint64) {
	if value != 0 {
		o.number(key, value)
	}
}

func (o *recordWriter) end() {
	o.buf = append(o.buf, '}')
	if o.err == nil && len(o.buf)-o.lineStart > maxLineBytes {
		o.err = fmt.Errorf("abshist: a record is longer than the limit of %d MiB: %s", maxLineBytes>>20, Excerpt(o.buf[o.lineStart:]))
	}
	if o.buf = append(o.buf, '\n'); len(o.buf) >= 32<<10 {
		o.flush()
	}
}

func (o *recordWriter) flush() {
	if o.err == nil && o.written+int64(len(o.buf)) > maxFileBytes {
		o.err = fmt.Errorf("abshist: %w", fileTooLarge())
	}
	if o.err == nil && len(o.buf) > 0 {
		var n int
		n, o.err = o.w.Write(o.buf)
		o.written += int64(n)
	}
	o.buf = o.buf[:0]
}

// appendJSONString differs from encoding/json in keeping invalid bytes apart, and in escaping every
// character that could act on a terminal.
func appendJSONString(b []byte, s string) []byte {
	b = append(b, '"')
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', s[0])
		case r == utf8.RuneError && size == 1:
			b = fmt.Appendf(b, `\\x%02x`, s[0])
		case r <= 0xffff && !strconv.IsPrint(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = append(b, s[:size]...)
		}
		s = s[size:]
	}
	return append(b, '"')
}

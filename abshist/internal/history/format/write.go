package format

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// The format, and the newest of its versions.
const (
	formatName    = "abshist"
	newestVersion = 3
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

// Write writes h as JSON Lines, in the oldest version that can hold it. It fails rather than write a
// file that is past the limits.
func Write(w io.Writer, h *History) (n int64, err error) {
	out, version := recordWriter{w: w, source: &h.Source}, versionFor(h)
	if version > 1 && version >= firstVersion(h.Spec) {
		out.spec = h.Spec
	}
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
	out.number("version", version)
	out.text("spec", h.Spec)
	out.optionalNumber("capacity", uint64(h.Terms.Capacity))
	out.flag("loose", h.Terms.Loose)
	out.text("initial", h.Terms.Initial)
	out.text("order", h.Terms.Order.Name)
	if keys, listed := model.Split(nil, h.Terms.Order.List); listed {
		out.array("order", keys)
	}
	out.flag("descending", h.Terms.Order.Descending)
	out.text("kind", kind)
	out.optionalNumber("retired", h.Retired)
	out.number("records", uint64(records))
	out.end()
	for i := range h.Events.Len() {
		out.events(recordEvent, h.Events.At(i))
	}
	for _, edge := range h.Edges {
		out.begin("type", recordEdge)
		out.id("from", edge.From)
		out.id("to", edge.To)
		out.optionalNumber("at", edge.At)
		out.end()
	}
	if v != nil {
		out.violation(v)
	}
	out.flush()
	return out.written, out.err
}

// versionFor returns the oldest version that can hold h.
func versionFor(h *History) uint64 {
	plain := uint64(1) // what h needs if its specification is a user's own
	if h.Source.IDs != nil || h.Source.Clients != nil {
		plain = 2
	}
	provided := firstVersion(lowerWord(h.Spec))
	if h.Source.OwnSpec {
		return min(plain, provided-1)
	}
	version := max(plain, firstVersion(h.Spec))
	if h.Terms.Order != (model.KeyOrder{}) {
		version = 3
	} else if h.Terms != (model.Terms{}) {
		version = max(version, 2)
	}
	var returnsClosed, enqueuesClosed bool
	for i := range h.Events.Len() {
		e := h.Events.At(i)
		err := Canonical(h.Spec, &e)
		if err != nil && isMap(h.Spec) && h.Terms == (model.Terms{}) {
			return min(plain, provided-1) // in which this is the name of a user's own specification
		}
		if f := formOf(h.Spec, e.Op); f != nil && err == nil {
			if version = max(version, f.since); f.result == refusal && e.Completed() && e.Result != "" {
				version = max(version, 2)
			}
			returnsClosed = returnsClosed || e.Op == model.Dequeue && e.Result == model.Closed
			enqueuesClosed = enqueuesClosed || e.Arg == model.Closed
		}
	}
	if returnsClosed && !enqueuesClosed {
		return max(version, 2) // in version 1 the word is a value like any other
	}
	return version
}

// A recordWriter writes one JSON object to a line, and keeps its first error.
type recordWriter struct {
	w         io.Writer
	source    *Source
	spec      string // if set, its arguments of several parts are written as arrays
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
		o.flag("budget", errors.Is(v.Cause, model.ErrBudget))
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
		o.id("id", e.ID)
		o.client(e.Client)
		o.key("op") // required, even if empty
		o.buf = appendJSONString(o.buf, e.Op)
		o.arg(e.Op, e.Arg)
		if e.Completed() {
			o.result(e.Op, e.Result)
		}
		o.number("start", e.Start)
		o.optionalNumber("end", e.End)
		o.text("site", e.Site)
		o.end()
	}
}

func (o *recordWriter) id(key string, id uint64) {
	if name, named := o.source.IDName(id); named {
		o.text(key, name)
	} else {
		o.number(key, id)
	}
}

func (o *recordWriter) client(client int) {
	if name, named := o.source.ClientName(client); named {
		o.text("client", name)
	} else {
		o.key("client")
		o.buf = append(o.buf, name...)
	}
}

func (o *recordWriter) arg(op, arg string) {
	var parts []string
	f := formOf(o.spec, op)
	if f != nil && len(f.args) > 1 {
		parts, _ = model.Split(nil, arg)
	}
	if parts == nil || !f.takes(len(parts)) {
		o.text("arg", arg)
		return
	}
	o.array("arg", parts)
}

func (o *recordWriter) result(op, result string) {
	if f := formOf(o.spec, op); f != nil && f.result == entry {
		if parts, _ := model.Split(nil, result); len(parts) == 2 {
			o.array("result", parts)
			return
		}
	}
	o.text("result", result)
}

func (o *recordWriter) array(key string, parts []string) {
	o.key(key)
	before := byte('[')
	for _, part := range parts {
		o.buf, before = appendJSONString(append(o.buf, before), part), ','
	}
	o.buf = append(o.buf, ']')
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

func (o *recordWriter) flag(key string, value bool) {
	if value {
		o.key(key)
		o.buf = append(o.buf, "true"...)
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

package format

import (
	"errors"
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A jsonParser reads the format that Write writes.
type jsonParser struct {
	history    *History
	record     jsonRecord
	headerLine int
	counted    bool   // the header says how many records follow
	promised   uint64 // that number
	records    uint64
	eventLines []int
	edgeLines  []int
}

func (p *jsonParser) line(number int, text []byte) error {
	r := &p.record
	if err := r.parse(text); err != nil {
		return err
	}
	if p.headerLine == 0 {
		p.headerLine = number
		return p.header()
	}
	p.records++
	h, v := p.history, p.history.Violation
	switch record := r.keyword("type"); record {
	case recordEvent, "":
		if record == "" && r.raw("format") != nil {
			return errors.New("a second header; a file holds one history")
		}
		r.require("op")
		h.Events.Append(p.event())
		p.eventLines = append(p.eventLines, number)
	case recordEdge:
		r.require("from", "to")
		h.Edges = append(h.Edges, Edge{From: (r.number("from")), To: (r.number("to")), At: r.number("at")})
		p.edgeLines = append(p.edgeLines, number)
	case recordViolation:
		if v != nil {
			return errors.New("a second violation; a file holds at most one")
		}
		h.Violation = p.violation()
	case recordFault, recordCycle, recordLinearization, recordNote:
		switch {
		case v == nil:
			return fmt.Errorf("a %s record must come after the violation record", record)
		case record == recordFault:
			v.Events = append(v.Events, p.event())
		case record == recordCycle:
			v.Cycle = append(v.Cycle, p.event())
		case record == recordLinearization:
			v.Linearization = append(v.Linearization, p.event())
		default:
			v.Notes = append(v.Notes, r.text("text"))
		}
	default:
		return errors.New("unknown record type " + Excerpt(record))
	}
	return r.done()
}

func (p *jsonParser) header() error {
	r := &p.record
	if r.keyword("format") != formatName {
		return fmt.Errorf(`the first line must be a header such as {"format":%q,"version":%d,"spec":"queue"}`, formatName, formatVersion)
	}
	r.require("version")
	switch version := r.number("version"); {
	case r.err != nil:
		return r.err
	case version > formatVersion:
		return fmt.Errorf("format version %d is newer than this program, which reads version %d; update it", version, formatVersion)
	case version == 0:
		return errors.New("there is no format version 0")
	}
	kind := r.keyword("kind")
	if kind != "" && kind != kindRecorded && kind != kindAbstract {
		return fmt.Errorf("the kind must be %q or %q, not %s", kindRecorded, kindAbstract, Excerpt(kind))
	}
	p.history.Spec, p.history.Abstract, p.history.Retired = r.text("spec"), kind == kindAbstract, r.number("retired")
	p.counted, p.promised = r.raw("records") != nil, r.number("records")
	return r.done()
}

func (p *jsonParser) event() Event {
	r := &p.record
	r.require("id", "start")
	e := Event{
		ID: (r.number("id")), Client: r.integer("client"), Op: r.text("op"), Arg: r.text("arg"),
		Result: r.text("result"), Start: r.number("start"), End: r.number("end"), Site: r.text("site"),
	}
	if !e.Completed() && r.raw("end") != nil {
		r.fail(errors.New(`"end" is 0; ticks start at 1, and a call that never returned has no "end"`))
	}
	if !e.Completed() && e.Result != "" {
		r.fail(errors.New(`the event has a result but no "end"`))
	}
	return e
}

func (p *jsonParser) violation() *Violation {
	r := &p.record
	v := &Violation{
		Rule: r.text("rule"), Detail: r.text("detail"), Expected: r.text("expected"), Actual: r.text("actual"),
		File: r.text("file"),
	}
	if cause := (storedCause{r.text("cause"), r.flag("budget")}); cause != (storedCause{}) {
		v.Cause = cause
	}
	return v
}

// A storedCause is what a file keeps of the reason why a check could not finish.
type storedCause struct {
	text   string
	budget bool
}

func (c storedCause) Error() string        { return c.text }
func (c storedCause) Is(target error) bool { return c.budget && target == model.ErrBudget }

func (p *jsonParser) finish() (int, error) {
	h := p.history
	if p.counted && p.records != p.promised {
		return p.headerLine, fmt.Errorf(`the header promises %d records and the file has %d: it was cut short, or edited without removing "records"`, p.promised, p.records)
	}
	if h.Violation != nil {
		return 0, nil // the violation may be that the history is not well formed
	}
	if spec := strings.ToLower(strings.TrimSpace(h.Spec)); providedOps(spec) != nil {
		h.Spec = spec
	}
	lineOf := make(map[uint64]int, h.Events.Len())
	for i, line := range p.eventLines {
		e := h.Events.At(i)
		if earlier, repeated := lineOf[e.ID]; repeated {
			return line, fmt.Errorf("the id %d is already used on line %d", e.ID, earlier)
		}
		lineOf[e.ID] = line
		if err := ticks.Check(e.Start, e.End); err != nil {
			return line, fmt.Errorf("event #%d: %w", e.ID, err)
		}
		// An abstract history that does not fit the specification still makes a picture.
		if err := Canonical(h.Spec, &e); err != nil && !h.Abstract {
			return line, err
		}
		h.Events.Set(i, e)
	}
	for i, edge := range h.Edges {
		if !h.Abstract {
			return p.edgeLines[i], errors.New(`a recorded history has no edges; put "kind":"abstract" in the header`)
		}
		if lineOf[edge.From] == 0 || lineOf[edge.To] == 0 {
			return p.edgeLines[i], fmt.Errorf("the edge #%d -> #%d names an event that is not in the file", edge.From, edge.To)
		}
	}
	return 0, nil
}

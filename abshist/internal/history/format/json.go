package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A jsonParser reads the format that Write writes.
type jsonParser struct {
	history *History
	record  jsonRecord
	values  valueReader
	ids     namer[uint64]
	clients namer[int]
	words   wordList

	ignoreUnknown bool
	ignored       []string // the first few such fields

	lineNumber int
	headerLine int
	counted    bool   // the header says how many records follow
	promised   uint64 // that number
	records    uint64
	hasClients bool
	eventLines []int32
	edgeLines  []int32
}

func newJSONParser(h *History, ignoreUnknown bool) *jsonParser {
	p := &jsonParser{history: h, ignoreUnknown: ignoreUnknown, words: wordList{}}
	p.values.record = &p.record
	p.ids = namer[uint64]{first: 1, names: &h.Source.IDs, rewrite: func(change func(uint64) uint64) {
		h.changeEvents(func(e *Event) { e.ID = change(e.ID) })
		for i, edge := range h.Edges {
			h.Edges[i].From, h.Edges[i].To = change(edge.From), change(edge.To)
		}
	}}
	p.clients = namer[int]{names: &h.Source.Clients, rewrite: func(change func(int) int) {
		h.changeEvents(func(e *Event) { e.Client = change(e.Client) })
	}}
	return p
}

func (*jsonParser) mayAddEvent(text []byte) bool {
	return len(text) >= len(`{"id":0,"op":0,"start":0}`) && !bytes.HasPrefix(text, []byte(`{"type":"edge"`))
}

func (p *jsonParser) reserve(events int) {
	p.history.Events.Grow(events)
	p.eventLines = make([]int32, 0, events)
}

func (p *jsonParser) line(number int, text []byte, ended bool) error {
	r := &p.record
	err := r.parse(text)
	switch p.lineNumber = number; {
	case err != nil && !ended:
		return fmt.Errorf("%w; %s", err, cutShort)
	case err != nil:
	case p.headerLine == 0:
		p.headerLine = number
		err = p.header()
	default:
		p.records++
		err = p.body()
	}
	if err != nil {
		return err
	}
	const mostNamed = 8
	for _, key := range r.unused() {
		if !p.ignoreUnknown {
			return fmt.Errorf("%w %s", ErrUnknownField, Excerpt(key))
		}
		if name := p.words.share(key); len(p.ignored) < mostNamed && !slices.Contains(p.ignored, name) {
			p.ignored = append(p.ignored, name)
		} else if len(p.ignored) == mostNamed && !slices.Contains(p.ignored, name) {
			p.ignored = append(p.ignored, "...")
		}
	}
	return r.err
}

func (p *jsonParser) header() error {
	r, h := &p.record, p.history
	if r.keyword(fieldFormat) != formatName {
		return fmt.Errorf(`the first line must be a header such as {"format":%q,"version":%d,"spec":"queue"}`, formatName, newestVersion)
	}
	r.require(fieldVersion)
	version := r.number(fieldVersion)
	switch {
	case r.err != nil:
		return r.err
	case version > newestVersion:
		return fmt.Errorf("format version %d is newer than this program, which reads up to version %d; update it", version, newestVersion)
	case version == 0:
		return errors.New("there is no format version 0")
	}
	kind := r.keyword(fieldKind)
	if kind != "" && kind != kindRecorded && kind != kindAbstract {
		return fmt.Errorf("the kind must be %q or %q, not %s", kindRecorded, kindAbstract, Excerpt(kind))
	}
	h.Spec, h.Abstract, h.Retired = r.text(fieldSpec), kind == kindAbstract, r.number(fieldRetired)
	p.counted, p.promised = r.raw(fieldRecords) != nil, r.number(fieldRecords)
	if spec := lowerWord(h.Spec); version < firstVersion(spec) {
		h.Source.OwnSpec = true
	} else if formsOf(spec) != nil {
		p.values.spec = spec
	}
	return p.terms()
}

// terms reads what the header declares about the specification.
func (p *jsonParser) terms() error {
	r, spec := &p.record, p.values.spec
	capacity, bounded, loose := r.number(fieldCapacity), r.raw(fieldCapacity) != nil, r.flag(fieldLoose)
	switch {
	case r.err != nil:
		return r.err
	case bounded && spec != specQueue:
		return errors.New(`only a queue has a "capacity"`)
	case bounded && capacity == 0:
		return errors.New(`the "capacity" must be 1 or more; leave it out for a queue without a bound`)
	case loose && !bounded:
		return errors.New(`"loose" needs a "capacity"`)
	case r.raw(fieldInitial) != nil && spec != specRegister:
		return errors.New(`only a register has an "initial" value`)
	}
	// No history that fits in memory can tell a larger capacity from the largest int.
	p.history.Terms = model.Terms{Capacity: int(min(capacity, math.MaxInt)), Loose: loose}
	if spec == specRegister {
		p.history.Terms.Initial = p.values.text(fieldInitial, r.written(fieldInitial))
	}
	if spec == specSet || spec == specOrderedMap { // to others these fields are unknown
		return p.keyOrder()
	}
	return nil
}

func (p *jsonParser) keyOrder() error {
	r, order := &p.record, &p.history.Terms.Order
	switch written := r.raw(fieldOrder); {
	case written == nil:
	case kindOf(written) == kindArray:
		keys := p.values.parts(fieldOrder, written)
		order.List = model.Join(keys...)
		if slices.Sort(keys); len(keys) == 0 || len(slices.Compact(keys)) < len(keys) {
			return errors.New(`the "order" must list each key once`)
		}
	default:
		if order.Name = r.keyword(fieldOrder); !slices.Contains(textual.OrderNames(), order.Name) {
			return fmt.Errorf(`the "order" must be one of %s, or an array of the keys, not %s`, textual.OrderNames(), Excerpt(order.Name))
		}
	}
	if order.Descending = r.flag(fieldDescending); order.Descending && r.raw(fieldOrder) == nil {
		return errors.New(`"descending" needs an "order"`)
	}
	return nil
}

// body reads a record after the header.
func (p *jsonParser) body() error {
	r, h, v := &p.record, p.history, p.history.Violation
	switch record := lowerWord(p.words.share(r.content(fieldType))); record {
	case recordEvent, "":
		if record == "" && r.present&(1<<fieldOp) == 0 && r.raw(fieldFormat) != nil {
			return errors.New("a second header; a file holds one history")
		}
		r.require(fieldOp)
		h.Events.Append(p.event())
		p.hasClients = p.hasClients || r.raw(fieldClient) != nil
		p.eventLines = append(p.eventLines, int32(p.lineNumber))
	case recordEdge:
		r.require(fieldFrom, fieldTo)
		to := p.id(fieldTo)
		from := p.id(fieldFrom)
		if p.ids.numbers != nil {
			to = p.id(fieldTo) // "from" may have been the first name
		}
		h.Edges = append(h.Edges, Edge{From: from, To: to, At: r.number(fieldAt)})
		p.edgeLines = append(p.edgeLines, int32(p.lineNumber))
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
			v.Notes = append(v.Notes, r.text(fieldText))
		}
	default:
		return errors.New("unknown record type " + Excerpt(record))
	}
	return nil
}

func (p *jsonParser) id(f field) uint64 {
	if n, ok := parseUint(p.record.numeral(f)); ok {
		return p.ids.number(n)
	}
	return p.ids.name(p.record.name(f))
}

func (p *jsonParser) client() int {
	if n, ok := parseInt(p.record.numeral(fieldClient)); ok {
		return p.clients.number(n)
	}
	return p.clients.name(p.record.name(fieldClient))
}

func (p *jsonParser) event() Event {
	r := &p.record
	r.require(fieldID, fieldStart)
	e := Event{
		ID: p.id(fieldID), Client: p.client(), Op: p.words.share(r.content(fieldOp)),
		Start: r.number(fieldStart), End: r.number(fieldEnd), Site: p.words.share(r.content(fieldSite)),
	}
	p.values.read(&e, p.lineNumber)
	if !e.Completed() && r.raw(fieldEnd) != nil {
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
		Rule: r.text(fieldRule), Detail: r.text(fieldDetail), Expected: r.text(fieldExpected), Actual: r.text(fieldActual),
		File: r.text(fieldFile),
	}
	if cause := (storedCause{r.text(fieldCause), r.flag(fieldBudget)}); cause != (storedCause{}) {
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
	if len(p.ignored) > 0 {
		for i, name := range p.ignored {
			p.ignored[i] = Excerpt(name)
		}
		h.Source.Warnings = append(h.Source.Warnings, "unknown fields were ignored: "+strings.Join(p.ignored, ", "))
	}
	if p.values.hasBlank && p.values.hasQuotes {
		h.Source.Warnings = append(h.Source.Warnings, "the empty string and the string of two quotation marks count as one value")
	}
	if h.Violation != nil {
		return 0, nil // the violation may be that the history is not well formed
	}
	if p.values.spec != "" {
		h.Spec = p.values.spec
	}
	// An abstract history that does not fit the specification still makes a picture.
	if line, err := p.values.misfit(); err != nil && !h.Abstract {
		return line, err
	}
	ids, repeat, repeated := sortedIDs(h.Events)
	firstUse := 0
	for i, line := range p.eventLines {
		e := h.Events.At(i)
		if repeated && e.ID == repeat && firstUse > 0 {
			return int(line), fmt.Errorf("the id %s is already used on line %d", p.idName(e.ID), firstUse)
		} else if e.ID == repeat {
			firstUse = int(line)
		}
		if err := ticks.Check(e.Start, e.End); err != nil {
			return int(line), fmt.Errorf("event #%s: %w", p.idName(e.ID), err)
		}
		written := e
		if err := Canonical(p.values.spec, &e); err != nil && !h.Abstract {
			return int(line), err
		}
		if e.Op != written.Op || e.Result != written.Result {
			h.Events.Set(i, e)
		}
	}
	for i, edge := range h.Edges {
		if !h.Abstract {
			return int(p.edgeLines[i]), errors.New(`a recorded history has no edges; put "kind":"abstract" in the header`)
		}
		_, hasFrom := slices.BinarySearch(ids, edge.From)
		if _, hasTo := slices.BinarySearch(ids, edge.To); !hasFrom || !hasTo {
			return int(p.edgeLines[i]), fmt.Errorf("the edge #%s -> #%s names an event that is not in the file", p.idName(edge.From), p.idName(edge.To))
		}
	}
	if !h.Abstract && p.hasClients {
		if a, b, tied := sharedTick(h.Events); tied {
			client, _ := h.Source.ClientName(a.Client)
			h.Source.Warnings = append(h.Source.Warnings, fmt.Sprintf(
				"calls of one client share ticks, and their order went unchecked: the first are #%s and #%s of client %s; use a clock that never repeats a tick",
				p.idName(a.ID), p.idName(b.ID), Excerpt(client)))
		}
	}
	return 0, nil
}

func (p *jsonParser) idName(id uint64) string {
	name, named := p.history.Source.IDName(id)
	if named {
		return Excerpt(name)
	}
	return name
}

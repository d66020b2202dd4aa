package format

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A callParser reads the call/return text format of Violin and LiMo:
//
//	# @object atomic-queue
//	[1] call add(7)
//	[2] call remove
//	[1] return
//	[2] return 7
//
// The id in brackets names one call for Violin, and a thread for LiMo. Until finish, it is the ID of
// the events.
type callParser struct {
	history *History
	ids     namer[uint64]
	names   []string
	open    map[uint64]openCall // by id
	tick    uint64

	// odd holds the values that could be read as something else, such as "a b" and "nil": true for
	// those that a call has passed, and false for those that a return has used for empty.
	odd map[string]bool
}

// An openCall has not returned.
type openCall struct{ event, line int }

func newCallParser(h *History) *callParser {
	p := &callParser{history: h, open: map[uint64]openCall{}, odd: map[string]bool{}}
	p.ids = namer[uint64]{names: &p.names, rewrite: func(change func(uint64) uint64) {
		h.changeEvents(func(e *Event) { e.ID = change(e.ID) })
		open := map[uint64]openCall{}
		for id, call := range p.open {
			open[change(id)] = call
		}
		p.open = open
	}}
	return p
}

func (*callParser) mayAddEvent(text []byte) bool {
	_, verb, _ := bytes.Cut(text, []byte("]"))
	verb = bytes.TrimSpace(verb)
	return text[0] == '[' && len(verb) > len("call") && (verb[0] == 'c' || verb[0] == 'C')
}

func (p *callParser) reserve(events int) { p.history.Events.Grow(events) }

func (p *callParser) line(number int, raw []byte, ended bool) error {
	text := unsafe.String(&raw[0], len(raw)) // whatever outlives this line is cloned
	if isComment(text) {
		return p.comment(text[1:])
	}
	err := checkUTF8(raw)
	if err == nil {
		err = p.step(number, text)
	}
	switch {
	case ended || p.tick == 0:
	case err != nil:
		return fmt.Errorf("%w; %s", err, cutShort)
	default:
		p.history.Source.Warnings = append(p.history.Source.Warnings, cutShort)
	}
	return err
}

func (p *callParser) step(line int, text string) error {
	id, rest, closed := strings.Cut(text[1:], "]")
	id = lowerWord(id)
	if verb, rest := cutWord(rest); text[0] == '[' && closed && id != "" {
		switch strings.ToLower(verb) {
		case "call":
			p.tick++
			return p.call(line, id, rest)
		case "return":
			p.tick++
			return p.result(id, rest)
		}
	}
	switch {
	case p.tick > 0:
		return fmt.Errorf(`expected "[id] call ..." or "[id] return ...", found %s`, Excerpt(text))
	case text[0] == '{':
		return errors.New("a JSON Lines history has no comments; its header must come first")
	default:
		return fmt.Errorf(`expected "[id] call ..." or the header of a JSON Lines history, found %s`, Excerpt(text))
	}
}

func (p *callParser) comment(text string) error {
	directive, object := cutWord(text)
	if strings.EqualFold(directive, "@order") {
		p.keyOrder(lowerWord(cutComment(object)))
	}
	if !strings.EqualFold(directive, "@object") {
		return nil
	}
	object = cutComment(object)
	spec := strings.TrimPrefix(strings.ToLower(object), "atomic-")
	switch {
	case spec != specQueue && spec != specStack && spec != specSet:
		return fmt.Errorf("unknown object %s; write atomic-queue, atomic-stack or atomic-set, or use JSON Lines", Excerpt(object))
	case p.history.Spec != "" && (p.history.Spec != spec || p.tick > 0):
		return errors.New(`a file holds one history, and its "# @object" line comes before the first call`)
	}
	p.history.Spec = strings.Clone(spec)
	return nil
}

// keyOrder reads the order of a set's keys. What states none is only a comment, with a warning.
func (p *callParser) keyOrder(text string) {
	name, rest := cutWord(text)
	if h := p.history; h.Spec == specSet && slices.Contains(textual.OrderNames(), name) && (rest == "" || rest == "descending") {
		h.Terms.Order = model.KeyOrder{Name: strings.Clone(name), Descending: rest != ""}
	} else if ignored := fmt.Sprintf(`an "# @order" line was ignored: it must follow "# @object atomic-set" and name one of %s`, textual.OrderNames()); !slices.Contains(h.Source.Warnings, ignored) {
		h.Source.Warnings = append(h.Source.Warnings, ignored)
	}
}

func (p *callParser) number(id string) uint64 {
	if n, ok := parseUint([]byte(id)); ok && (id[0] != '0' || id == "0") {
		return p.ids.number(n)
	}
	return p.ids.name([]byte(id))
}

func (p *callParser) call(line int, id, text string) error {
	method, rest := cutWord(text)
	arg, err := p.argument(cutComment(rest))
	if err != nil {
		return fmt.Errorf("%w, found %s", err, Excerpt(text))
	}
	op, err := p.operation(strings.ToLower(method))
	if err != nil {
		return err
	}
	e := Event{ID: p.number(id), Op: op, Arg: arg, Start: p.tick}
	if earlier, open := p.open[e.ID]; open {
		return fmt.Errorf("id %s calls again before its call on line %d has returned", Excerpt(id), earlier.line)
	}
	p.open[e.ID] = openCall{p.history.Events.Len(), line}
	err = Canonical(p.history.Spec, &e)
	p.history.Events.Append(e)
	return err
}

// argument reads what follows a method. The value does not keep its line in memory.
func (p *callParser) argument(text string) (string, error) {
	arg, enclosed := inParentheses(text)
	if !enclosed {
		arg = text
	}
	arg = strings.Clone(arg)
	switch passed, seen := p.odd[arg]; {
	case arg == "" || isPlain(arg) && !mayMeanEmpty(arg):
		return arg, nil
	case !enclosed && !isPlain(arg):
		return "", errors.New("expected a call such as add(7), add 7 or remove")
	case isList(arg):
		return "", errors.New("expected one argument, such as add(7) or add((1, 2))")
	case seen && !passed:
		return "", errors.New("expected a value that no earlier return has used for empty")
	}
	p.odd[arg] = true
	return arg, nil
}

// operation translates a method. If no object was named, the first method may imply one.
func (p *callParser) operation(method string) (string, error) {
	var add, take string
	if p.history.Spec == "" {
		switch method {
		case "enq", "deq", "enqueue", "dequeue":
			p.history.Spec = specQueue
		case "push", "pop":
			p.history.Spec = specStack
		default:
			return "", errors.New(`the object is not named; start the file with a line such as "# @object atomic-queue"`)
		}
	}
	switch p.history.Spec {
	case specQueue:
		add, take = model.Enqueue, model.Dequeue
	case specStack:
		add, take = model.Push, model.Pop
	default:
		add, take = model.Insert, model.Remove
	}
	switch {
	case method == "add" || method == "enq" && add == model.Enqueue:
		return add, nil
	case method == "remove" || method == "deq" && take == model.Dequeue:
		return take, nil
	}
	return method, nil
}

func (p *callParser) result(id, text string) (err error) {
	number := p.number(id)
	call, open := p.open[number]
	if !open {
		return fmt.Errorf("a return without a call: id %s has no call under way", Excerpt(id))
	}
	delete(p.open, number)
	e := p.history.Events.At(call.event)
	if e.End, e.Result = p.tick, cutComment(text); formOf(p.history.Spec, e.Op).result == found {
		e.Result, err = p.found(text)
	} else if inside, ok := inParentheses(e.Result); ok {
		e.Result = inside
	}
	if err == nil {
		err = Canonical(p.history.Spec, &e)
	}
	e.Result = strings.Clone(e.Result)
	p.history.Events.Set(call.event, e)
	return err
}

// found reads what a removal or a lookup returns. What is not plain is a value only if a call has
// passed that very text.
func (p *callParser) found(text string) (string, error) {
	if p.odd[text] {
		return text, nil
	}
	value := cutComment(text)
	if inside, ok := inParentheses(value); ok && !p.odd[value] {
		value = inside
	}
	switch {
	case p.odd[value]:
		return value, nil
	case value == "" && len(text) > 1 && text[0] == '#' && text[1] > ' ':
		return "", fmt.Errorf("%s may be a value or a comment; put a space after the # of a comment", Excerpt(text))
	case value == "":
		return model.Empty, nil
	case mayMeanEmpty(value):
		p.odd[strings.Clone(value)] = false
		return model.Empty, nil
	case isPlain(value):
		return value, nil
	}
	return "", fmt.Errorf("expected one value or the word %s after return, found %s, which no call has passed", model.Empty, Excerpt(text))
}

// finish lets the ids of the file show through: as events' identifiers if each is used once, and
// otherwise as clients.
func (p *callParser) finish() (int, error) {
	h := p.history
	if h.Spec == "" {
		return 0, errors.New("the file has only comments")
	}
	ids, _, threads := sortedIDs(h.Events)
	if threads && ids[len(ids)-1] >= 1<<31 {
		p.ids.useNames() // they must fit an int everywhere
	}
	if threads {
		h.Source.Clients = p.names
	} else {
		h.Source.IDs = p.names
	}
	var lanes ticks.Lanes
	var count uint64
	h.changeEvents(func(e *Event) {
		if count++; threads {
			e.Client = int(e.ID)
		} else {
			e.Client = lanes.Place(e.Start, e.End)
		}
		if threads || p.names != nil {
			e.ID = count
		}
	})
	return 0, nil
}

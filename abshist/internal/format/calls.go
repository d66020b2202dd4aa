package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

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
type callParser struct {
	history *History
	callers map[string]*textCaller // by id, in lower case
	tick    uint64
}

// A textCaller is an id in brackets. For Violin it names one call, and for LiMo a thread.
type textCaller struct {
	rank   int // among ids, in order of appearance
	event  int // of its latest call
	line   int // where that call is, or 0 once it has returned
	number uint64
	word   bool // the id is not a number
}

func (p *callParser) line(number int, raw []byte) error {
	text := string(raw)
	if comment, ok := strings.CutPrefix(text, "#"); ok {
		return p.comment(comment)
	}
	if err := checkUTF8(raw); err != nil {
		return err
	}
	id, rest, closed := strings.Cut(text[1:], "]")
	id = strings.ToLower(strings.TrimSpace(id))
	verb, rest := cutWord(rest)
	if text[0] == '[' && closed && id != "" {
		switch strings.ToLower(verb) {
		case "call":
			p.tick++
			return p.call(number, id, rest)
		case "return":
			p.tick++
			return p.result(id, rest)
		}
	}
	switch {
	case p.tick > 0:
	case text[0] == '{':
		return errors.New("a JSON Lines history has no comments; its header must come first")
	case text == "[" || text[0] == '[' && strings.HasPrefix(strings.TrimSpace(text[1:]), "{"):
		return errors.New("the file is a JSON array; write one object to a line, as jq -c '.[]' does")
	default:
		return fmt.Errorf(`expected "[id] call ..." or the header of a JSON Lines history, found %s`, Excerpt(text))
	}
	return fmt.Errorf(`expected "[id] call ..." or "[id] return ...", found %s`, Excerpt(text))
}

// cutWord splits text at its first space or parenthesis, and trims both parts.
func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	i := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '(' })
	if i < 0 {
		return text, ""
	}
	return text[:i], strings.TrimSpace(text[i:])
}

func (p *callParser) comment(text string) error {
	directive, object := cutWord(text)
	if !strings.EqualFold(directive, "@object") {
		return nil
	}
	spec := strings.TrimPrefix(strings.ToLower(object), "atomic-")
	switch {
	case spec != "queue" && spec != "stack" && spec != "set":
		return fmt.Errorf("unknown object %s; write atomic-queue, atomic-stack or atomic-set", Excerpt(object))
	case p.history.Spec != "" && (p.history.Spec != spec || p.tick > 0):
		return errors.New(`a file holds one history, and its "# @object" line comes before the first call`)
	}
	p.history.Spec = spec
	return nil
}

func (p *callParser) call(line int, id, text string) error {
	method, arg := cutWord(text)
	if arg != "" {
		if arg[0] != '(' || arg[len(arg)-1] != ')' {
			return fmt.Errorf("expected a call such as add(7) or remove, found %s", Excerpt(text))
		}
		arg = strings.TrimSpace(arg[1 : len(arg)-1])
	}
	op, err := p.operation(strings.ToLower(method))
	if err != nil {
		return err
	}
	c := p.callers[id]
	if c == nil {
		if p.callers == nil {
			p.callers = map[string]*textCaller{}
		}
		n, err := strconv.ParseUint(id, 10, 64)
		c = &textCaller{rank: len(p.callers), number: n, word: err != nil || strconv.FormatUint(n, 10) != id}
		p.callers[id] = c
	}
	if c.line != 0 {
		return fmt.Errorf("id %s calls again before its call on line %d has returned", Excerpt(id), c.line)
	}
	c.event, c.line = p.history.Events.Len(), line
	e := Event{ID: uint64(c.event + 1), Client: c.rank, Op: op, Arg: arg, Start: p.tick}
	err = Canonical(p.history.Spec, &e)
	p.history.Events.Append(e)
	return err
}

// operation translates a method. If no object was named, the first method may imply one.
func (p *callParser) operation(method string) (string, error) {
	var add, take string
	if p.history.Spec == "" {
		switch method {
		case "enq", "deq", "enqueue", "dequeue":
			p.history.Spec = "queue"
		case "push", "pop":
			p.history.Spec = "stack"
		default:
			return "", errors.New(`the object is not named; start the file with a line such as "# @object atomic-queue"`)
		}
	}
	switch p.history.Spec {
	case "queue":
		add, take = model.Enqueue, model.Dequeue
	case "stack":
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

func (p *callParser) result(id, text string) error {
	c := p.callers[id]
	if c == nil || c.line == 0 {
		return fmt.Errorf("a return without a call: id %s has no call under way", Excerpt(id))
	}
	e := p.history.Events.At(c.event)
	e.Result, e.End, c.line = text, p.tick, 0
	err := Canonical(p.history.Spec, &e)
	p.history.Events.Set(c.event, e)
	return err
}

// finish lets the ids of the file show through where they can: as events' identifiers if each is
// used once, and otherwise as clients.
func (p *callParser) finish() (int, error) {
	if p.history.Spec == "" {
		return 0, errors.New("the file has only comments")
	}
	events := p.history.Events
	numbers := make([]uint64, len(p.callers))
	numbered, small := true, true
	for _, c := range p.callers {
		numbers[c.rank] = c.number
		numbered, small = numbered && !c.word, small && c.number < 1<<31
	}
	once := len(p.callers) == events.Len()
	var lanes ticks.Lanes
	for i := range events.Len() {
		e := events.At(i)
		if numbered && once {
			e.ID = numbers[e.Client]
		} else if numbered && small {
			e.Client = int(numbers[e.Client])
		}
		if once {
			e.Client = lanes.Place(e.Start, e.End)
		}
		events.Set(i, e)
	}
	return 0, nil
}

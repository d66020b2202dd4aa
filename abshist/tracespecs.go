package abshist

import (
	"cmp"
	"errors"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/verdict"
)

// This file says how the text of a trace stands for the events of each provided specification.

// maybeOf returns the result of a call that may find a value.
func maybeOf(result string) Maybe[plainText] {
	if result == "" || result == model.Empty {
		return Maybe[plainText]{}
	}
	return Some(plainText(result))
}

// A textList is a queue or a stack that takes a trace's events as they are. The longest files are of
// these two, and a typed copy would add a third to their memory.
type textList struct {
	Spec[[]plainText, plainText, Maybe[plainText]]
	engine func(*verdict.Allowance, int, func(int) verdict.ListEvent[int32]) (verdict.Ruling, error)
}

func (s textList) Apply(state []plainText, op Op, arg string) ([]plainText, string, error) {
	next, result, err := s.Spec.Apply(state, op, plainText(arg))
	_, text := s.Spec.Describe(op, plainText(arg), result)
	return next, text, err
}

func (textList) Describe(_ Op, arg, result string) (argText, resultText string) { return arg, result }

var _ decider[string, string] = textList{}

func (s textList) decide(limit *verdict.Allowance, events []TextEvent) (verdict.Ruling, error) {
	values := textual.Numbering{}
	return s.engine(limit, len(events), func(i int) verdict.ListEvent[int32] {
		e := &events[i]
		numbered := engineEvent(e, int32(0), model.Maybe[int32]{})
		if e.Arg != "" {
			numbered.Arg = values.Of(e.Arg)
		} else if maybeOf(e.Result).OK {
			numbered.Result = model.Maybe[int32]{Value: values.Of(e.Result), OK: true}
		}
		return numbered
	})
}

func (c *textCheck) stack() ([]EventID, error) {
	return checkEvents(c, textList{StackSpec[plainText](), verdict.Stack[int32]}, c.events)
}

func refusedAsFull(e TextEvent) bool { return e.Op == Enqueue && e.Result == model.Full }

func (c *textCheck) queue() ([]EventID, error) {
	unaccounted := c.trace.terms.Capacity == 0 && c.has(refusedAsFull)
	switch {
	case unaccounted && !c.trace.Abstract:
		return nil, errors.New(`abshist: an enqueue is refused as full, but the queue has no bound; add its "capacity" to the header`)
	case unaccounted:
		if _, err := c.closingQueue(true); err != nil {
			return nil, err
		}
		return nil, unknownf("an enqueue is refused as full, and the history does not give the capacity; the rest is legal")
	case c.has(func(e TextEvent) bool {
		return e.Op == Close || e.Op == Drained || e.Op == Enqueue && e.Result == model.Closed
	}):
		return c.closingQueue(c.trace.terms.Loose && !c.trace.Abstract)
	}
	return c.openQueue()
}

// openQueue checks a queue that is never closed, to which the word closed is a value like any other.
func (c *textCheck) openQueue() ([]EventID, error) {
	terms := c.trace.terms
	if terms.Capacity == 0 {
		return checkEvents(c, textList{QueueSpec[plainText](), verdict.Queue[int32]}, c.events)
	}
	spec := BoundedQueueSpec[plainText](terms.Capacity)
	if terms.Loose {
		spec = LooseQueueSpec[plainText](terms.Capacity)
	}
	return checkTyped(c, spec, func(e TextEvent) (plainText, Maybe[plainText]) {
		if refusedAsFull(e) {
			return plainText(e.Arg), Some(plainText(e.Arg))
		}
		return plainText(e.Arg), maybeOf(e.Result)
	})
}

// closingQueue checks a queue that may be closed. If it is loose and has no capacity, it takes a
// refusal's word that there was no room.
func (c *textCheck) closingQueue(loose bool) ([]EventID, error) {
	if c.has(func(e TextEvent) bool { return e.Arg == model.Closed }) {
		return nil, errors.New(`abshist: the value "closed" cannot be told from the result of a closed queue; rename it`)
	}
	spec := fullQueueSpec[plainText](model.Terms{Capacity: c.trace.terms.Capacity, Loose: loose})
	return checkTyped(c, spec, func(e TextEvent) (arg plainText, reply verdict.Reply[plainText]) {
		switch {
		case e.Op == Drained:
			reply.OK = e.Result == "true"
		case e.Op == Enqueue, e.Result == model.Closed:
			reply.Refusal = e.Result
		default:
			reply.Maybe = model.Maybe[plainText](maybeOf(e.Result))
		}
		return plainText(e.Arg), reply
	})
}

func (c *textCheck) set() ([]EventID, error) {
	if !c.has(func(e TextEvent) bool { return e.Op != Insert && e.Op != Remove && e.Op != Contains }) {
		return checkTyped(c, SetSpec[plainText](), func(e TextEvent) (plainText, bool) { return plainText(e.Arg), e.Result == "true" })
	}
	keys := textual.SortKeys(slices.DeleteFunc(mapped(c.events, func(e TextEvent) string { return e.Arg }), func(key string) bool { return key == "" }))
	spec := orderedSetSpec(func(a, b plainText) int { return keys.Compare(string(a), string(b)) })
	witness, err := checkTyped(c, spec, func(e TextEvent) (plainText, Maybe[plainText]) {
		if e.Op == Insert || e.Op == Remove || e.Op == Contains {
			return plainText(e.Arg), Maybe[plainText]{OK: e.Result == "true"}
		}
		return plainText(e.Arg), maybeOf(e.Result)
	})
	if v, ok := errors.AsType[*Violation](err); ok {
		v.footers = append(v.footers, "keys were ordered "+keys.Order)
	}
	return witness, err
}

// partsOf returns the parts of a canonical argument that has several.
func partsOf(arg string) (first, middle, last plainText) {
	parts, _ := model.Split(make([]string, 0, 3), arg)
	return plainText(parts[0]), plainText(parts[1]), plainText(parts[len(parts)-1])
}

func (c *textCheck) keyValue() ([]EventID, error) {
	return checkTyped(c, MapSpec[plainText, plainText](), func(e TextEvent) (arg MapArg[plainText, plainText], result Maybe[plainText]) {
		switch result = maybeOf(e.Result); e.Op {
		case CompareAndSwap:
			arg.Key, arg.Old, arg.Value = partsOf(e.Arg)
			result = Maybe[plainText]{OK: e.Result == "true"}
		case CompareAndDelete:
			arg.Key, arg.Old, _ = partsOf(e.Arg)
			result = Maybe[plainText]{OK: e.Result == "true"}
		case Store, Swap, LoadOrStore:
			if arg.Key, arg.Value, _ = partsOf(e.Arg); e.Op == LoadOrStore && !result.OK {
				result.Value = arg.Value
			}
		default:
			arg.Key = plainText(e.Arg)
		}
		return arg, result
	})
}

// register tries each first value that the trace allows. The report is that of the first.
func (c *textCheck) register() (witness []EventID, err error) {
	const most = 8
	firsts := c.firstValues(most + 1)
	for _, first := range firsts[:min(most, len(firsts))] {
		witness, found := c.registerFrom(plainText(first))
		if found == nil {
			return witness, nil
		} else if err == nil || errors.Is(found, ErrUnknown) {
			err = found
		}
	}
	if v, ok := errors.AsType[*Violation](err); ok && len(firsts) > most {
		return nil, unknownf(`the register could start at more than %d kinds of zero; add its "initial" value to the header`, most)
	} else if ok && v.Expected == "" && v.Actual != "" {
		v.Expected = cmp.Or(c.trace.terms.Initial, "the initial value")
	}
	return nil, err
}

// firstValues returns the declared first value, or else up to limit zeros that calls find. The
// value "" is a zero that none finds, which can make a compare-and-swap fail.
func (c *textCheck) firstValues(limit int) (firsts []string) {
	if declared := c.trace.terms.Initial; declared != "" {
		return []string{declared}
	}
	swaps := false
	for _, e := range c.events {
		found := e.Result
		if e.Op == CompareAndSwap {
			old, _, _ := partsOf(e.Arg)
			found, swaps = string(old), true
		}
		if len(firsts) < limit && !slices.Contains(firsts, found) && textual.IsZero(found) {
			firsts = append(firsts, found)
		}
	}
	if swaps || firsts == nil {
		firsts = append(firsts, "")
	}
	return firsts
}

func (c *textCheck) registerFrom(first plainText) ([]EventID, error) {
	if !c.has(func(e TextEvent) bool { return e.Op == CompareAndSwap }) {
		value := func(text string) plainText {
			if plainText(text) == first {
				return "" // at which a RegisterSpec starts
			}
			return plainText(text)
		}
		return checkTyped(c, RegisterSpec[plainText](), func(e TextEvent) (plainText, plainText) { return value(e.Arg), value(e.Result) })
	}
	return checkTyped(c, CASRegisterSpec(first), func(e TextEvent) (arg RegisterArg[plainText], result Maybe[plainText]) {
		switch e.Op {
		case Read:
			result = Some(plainText(e.Result))
		case Write:
			arg.Value = plainText(e.Arg)
		default:
			arg.Old, arg.Value, _ = partsOf(e.Arg)
			result.OK = e.Result == "true"
		}
		return arg, result
	})
}

package abshist

import (
	"errors"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// This file says how the text of a trace stands for the events of a queue or a stack.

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

func showsClosing(e TextEvent) bool {
	return e.Op == Close || e.Op == Drained || e.Op == Enqueue && e.Result == model.Closed
}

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
	case c.trace.Abstract || c.has(showsClosing):
		return c.closingQueue(c.trace.terms.Loose && !c.trace.Abstract)
	}
	return c.openQueue()
}

// openQueue checks a recorded queue that is never closed, to which the word closed is a value like any other.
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
	closedIsValue := c.has(func(e TextEvent) bool { return e.Arg == model.Closed })
	if closedIsValue && c.has(showsClosing) {
		return nil, errors.New(`abshist: the value "closed" cannot be told from the result of a closed queue; rename it`)
	}
	isRefusal := func(e TextEvent) bool { return e.Op == Enqueue || e.Result == model.Closed && !closedIsValue }
	machine := verdict.FullQueue[plainText]{Terms: model.Terms{Capacity: c.trace.terms.Capacity, Loose: loose}}
	if c.trace.Abstract { // its values that stay in the queue may have very many orders
		machine.Horizon = 1
		for _, e := range c.events {
			if e.Op == Dequeue && maybeOf(e.Result).OK && !isRefusal(e) {
				machine.Horizon++
			}
		}
	}
	return checkTyped(c, fullQueueSpec(machine), func(e TextEvent) (arg plainText, reply verdict.Reply[plainText]) {
		switch {
		case e.Op == Drained:
			reply.OK = e.Result == "true"
		case isRefusal(e):
			reply.Refusal = e.Result
		default:
			reply.Maybe = model.Maybe[plainText](maybeOf(e.Result))
		}
		return plainText(e.Arg), reply
	})
}

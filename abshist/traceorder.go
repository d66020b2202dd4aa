package abshist

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// stateOrder says how to end a doubt about the order of keys.
const stateOrder = `state the order in the header, such as "order":"numbers", "order":"bytes" or "order":[first key, second key, ...], and "descending":true for the reverse`

// inKeyOrder runs check with the order of keys that the trace states, or else with each usual one. A
// violation must then hold under all of them, and its report is that of the order which gets furthest.
func (c *textCheck) inKeyOrder(check func(compare func(a, b plainText) int) ([]EventID, error)) ([]EventID, error) {
	if !c.has(isOrderedCall) {
		return check(func(a, b plainText) int { return strings.Compare(string(a), string(b)) })
	}
	under := func(r textual.Ranking) ([]EventID, error) {
		return check(func(a, b plainText) int { return r.Compare(string(a), string(b)) })
	}
	keys := c.keys()
	if order := c.trace.terms.Order; order != (model.KeyOrder{}) {
		ranking, err := textual.Stated(order, keys)
		if err != nil {
			return nil, fmt.Errorf("abshist: %w", err)
		}
		return under(ranking)
	}
	// A monitor has checked its history with the true order. In a recorded one, a min that finds the
	// greatest key is more likely a fault than a sign of a reversed order.
	rankings := textual.Usual(keys, c.trace.Abstract)
	if len(keys) < 2 {
		return under(rankings[0])
	}

	var (
		furthest     *Violation
		shown        string
		tried        []string
		inconclusive error
	)
	for _, r := range rankings {
		witness, err := under(r)
		v, violated := errors.AsType[*Violation](err)
		switch tried = append(tried, r.Words); {
		case err == nil:
			c.assumptions = append(c.assumptions, "keys were ordered "+r.Words+", since the history states no order")
			return witness, nil
		case violated && (furthest == nil || lastTick(v) > lastTick(furthest)):
			furthest, shown = v, r.Words
		case errors.Is(err, ErrUnknown):
			inconclusive = err
		case !violated:
			return nil, err
		}
	}
	switch {
	case inconclusive != nil && furthest != nil:
		return nil, fmt.Errorf("%w; the history is illegal if keys are ordered %s, so %s", inconclusive, shown, stateOrder)
	case inconclusive != nil:
		return nil, inconclusive
	case slices.ContainsFunc(keys, textual.IsRecord) && !c.illegalInEveryOrder():
		return nil, unknownf("the history is illegal in each usual order, but its keys are objects, whose fields may count in any order; %s", stateOrder)
	}
	note := "keys were ordered " + shown
	if tried = slices.DeleteFunc(tried, func(words string) bool { return words == shown }); len(tried) > 0 {
		note += "; the history is illegal too if they are ordered " + strings.Join(tried, ", or ")
	}
	furthest.footers = append(furthest.footers, note, "if that is not how they are ordered, "+stateOrder)
	return nil, furthest
}

// illegalInEveryOrder reports whether the trace is illegal even if an ordered call that finds a key only
// says that the key is there.
func (c *textCheck) illegalInEveryOrder() bool {
	keyed := *c
	keyed.events = nil
	present, removed := Contains, Remove
	if c.trace.Spec == model.OrderedMap {
		present, removed = Load, LoadAndDelete
	}
	for _, e := range c.events {
		switch pops := e.Op == PopMin || e.Op == PopMax || e.Op == PopMinUpTo; {
		case !isOrdered(e.Op):
		case pops && !e.Completed():
			return false // it may have removed any key
		case !maybeOf(e.Result).OK:
			continue
		default:
			if e.Op, e.Arg, e.Result = present, e.Result, "true"; present == Load {
				entry, _ := entryOf(e.Arg)
				e.Arg, e.Result = string(entry.Key), string(entry.Value)
			}
			if pops {
				e.Op = removed
			}
		}
		keyed.events = append(keyed.events, e)
	}
	_, err := keyed.method()()
	return errors.As(err, new(*Violation))
}

// lastTick returns the tick by which the completed events of a violation have all ended.
func lastTick(v *Violation) (tick uint64) {
	for _, e := range v.Events {
		tick = max(tick, e.End)
	}
	return tick
}

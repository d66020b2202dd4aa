package abshist

import (
	"errors"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/history/format"
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// This file says how the text of a trace stands for the events of a set or a map.

func (c *textCheck) set() ([]EventID, error) {
	if !c.has(isOrderedCall) && !c.trace.Abstract {
		return checkTyped(c, SetSpec[plainText](), func(e TextEvent) (plainText, bool) { return plainText(e.Arg), e.Result == "true" })
	}
	if c.has(func(e TextEvent) bool { return e.Op == Insert && format.IsEmpty(e.Arg) }) && c.has(func(e TextEvent) bool { return e.Result == model.Empty }) {
		return nil, errors.New(`abshist: the key "empty" cannot be told from the result of a call that finds no key; rename it`)
	}
	typed := func(e TextEvent) (plainText, Maybe[plainText]) {
		if !isOrdered(e.Op) {
			return plainText(e.Arg), Maybe[plainText]{OK: e.Result == "true"}
		}
		return plainText(e.Arg), maybeOf(e.Result)
	}
	return c.inKeyOrder(func(compare func(a, b plainText) int) ([]EventID, error) {
		return checkTyped(c, orderedSetSpec(compare), typed)
	})
}

func isOrderedCall(e TextEvent) bool { return isOrdered(e.Op) }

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

type textEntry = verdict.Entry[plainText, plainText]

// entryOf returns the key and the value in the text of an entry, or of an update that leaves no value.
func entryOf(text string) (entry textEntry, hasValue bool) {
	parts, _ := model.Split(make([]string, 0, 2), text)
	if entry.Key, hasValue = plainText(parts[0]), len(parts) > 1; hasValue {
		entry.Value = plainText(parts[1])
	}
	return entry, hasValue
}

// mapCall returns an event of an ordered map in the terms of its specification.
func mapCall(e TextEvent) (op Op, arg textEntry, result model.Maybe[textEntry]) {
	op, arg.Key = e.Op, plainText(e.Arg)
	if op == Store || op == Swap || op == LoadOrStore || op == Update {
		var hasValue bool
		if arg, hasValue = entryOf(e.Arg); !hasValue {
			op = LoadAndDelete
		} else if op == Update {
			op = Swap
		}
	}
	if found := maybeOf(e.Result); found.OK && isOrdered(op) {
		result.Value, result.OK = entryOf(e.Result)
	} else if found.OK {
		result = model.Maybe[textEntry]{Value: textEntry{Key: arg.Key, Value: found.Value}, OK: true}
	}
	return op, arg, result
}

func (c *textCheck) orderedMap() ([]EventID, error) {
	events := make([]Event[textEntry, model.Maybe[textEntry]], len(c.events))
	var open *TextEvent // the first uncompleted update that does not say what it leaves
	for i, e := range c.events {
		op, arg, result := mapCall(e)
		events[i] = Event[textEntry, model.Maybe[textEntry]]{ID: e.ID, Op: op, Arg: arg, Result: result, Start: e.Start, End: e.End}
		if e.Op == Update && op != Swap && !e.Completed() && (open == nil || e.Start < open.Start) {
			open = &c.events[i]
		}
	}
	check := func(compare func(a, b plainText) int) ([]EventID, error) {
		spec := orderedMapSpec[plainText, plainText](compare)
		witness, err := checkEvents(c, spec, events)
		if open == nil || c.trace.Abstract || !errors.As(err, new(*Violation)) {
			return witness, err
		}
		if _, err = checkEvents(c, spec, until(events, max(1, open.Start)-1)); err != nil {
			return nil, err
		}
		return nil, unknownf("no order is legal if the uncompleted update #%s stored nothing, but the history does not say what it would have stored", c.trace.EventName(open.ID))
	}
	return c.inKeyOrder(check)
}

// keys returns the keys that the calls of a set or an ordered map name or find, each once.
func (c *textCheck) keys() (keys []string) {
	for _, e := range c.events {
		named, found := e.Arg, ""
		if c.trace.Spec == model.OrderedMap {
			_, arg, result := mapCall(e)
			named, found = string(arg.Key), string(result.Value.Key)
		} else if isOrdered(e.Op) {
			found = string(maybeOf(e.Result).Value)
		}
		keys = append(keys, named, found)
	}
	slices.Sort(keys)
	return slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return key == "" })
}

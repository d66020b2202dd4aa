package abshist

import (
	"cmp"
	"errors"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/history/textual"
)

// This file says how the text of a trace stands for the events of a register.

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
	} else if ok && v.Expected == "" && (v.expects || v.Rule == RuleLegal) {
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

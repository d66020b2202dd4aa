package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// The names of the provided specifications.
const (
	specQueue    = "queue"
	specStack    = "stack"
	specSet      = "set"
	specRegister = "register"
	specMap      = "map"

	specOrderedMap = model.OrderedMap
)

// A form is what an operation of a provided specification takes and returns.
type form struct {
	op     string
	args   string // a letter for each part of the argument: see partNames
	result resultKind
	since  uint64 // the first version of the format that has it
}

// An element is a value that a call with a result of the kind found may return, so it must differ
// from the word empty.
const (
	partKey     = 'k'
	partValue   = 'v'
	partElement = 'e'
	partOld     = 'o'
)

var partNames = [...]string{partKey: "key", partValue: "value", partElement: "value", partOld: "old"}

type resultKind uint8

const (
	noResult resultKind = iota
	refusal             // none, or the word full or closed
	truth               // true or false
	anyValue
	found // a value, or the word empty
	entry // a key and its value, or the word empty
)

var (
	queueForms = []form{
		{model.Enqueue, "e", refusal, 1}, {model.Dequeue, "", found, 1},
		{model.Close, "", noResult, 2}, {model.Drained, "", truth, 2},
	}
	stackForms = []form{{model.Push, "e", noResult, 1}, {model.Pop, "", found, 1}}
	setForms   = []form{
		{model.Insert, "k", truth, 1}, {model.Remove, "k", truth, 1}, {model.Contains, "k", truth, 1},
		{model.Min, "", found, 2}, {model.Max, "", found, 2}, {model.Floor, "k", found, 2}, {model.Ceiling, "k", found, 2},
		{model.PopMin, "", found, 2}, {model.PopMax, "", found, 2},
		{model.Lower, "k", found, 3}, {model.Higher, "k", found, 3}, {model.PopMinUpTo, "k", found, 3},
	}
	registerForms = []form{{model.Read, "", anyValue, 1}, {model.Write, "v", noResult, 1}, {model.CompareAndSwap, "ov", truth, 2}}
	mapForms      = []form{
		{model.Load, "k", found, 2}, {model.Store, "ke", noResult, 2}, {model.Delete, "k", noResult, 2},
		{model.Swap, "ke", found, 2}, {model.LoadOrStore, "ke", found, 2}, {model.LoadAndDelete, "k", found, 2},
		{model.CompareAndSwap, "koe", truth, 2}, {model.CompareAndDelete, "ko", truth, 2},
	}
	orderedMapForms = []form{
		{model.Load, "k", found, 3}, {model.Store, "ke", noResult, 3}, {model.Delete, "k", noResult, 3},
		{model.Swap, "ke", found, 3}, {model.LoadOrStore, "ke", found, 3}, {model.LoadAndDelete, "k", found, 3},
		{model.Update, "ke", found, 3},
		{model.Min, "", entry, 3}, {model.Max, "", entry, 3}, {model.PopMin, "", entry, 3}, {model.PopMax, "", entry, 3},
		{model.Floor, "k", entry, 3}, {model.Ceiling, "k", entry, 3}, {model.Lower, "k", entry, 3}, {model.Higher, "k", entry, 3},
		{model.PopMinUpTo, "k", entry, 3},
	}
)

// formsOf returns the operations of the provided specification with this name, or nil.
func formsOf(spec string) []form {
	switch spec {
	case specQueue:
		return queueForms
	case specStack:
		return stackForms
	case specSet:
		return setForms
	case specRegister:
		return registerForms
	case specMap:
		return mapForms
	case specOrderedMap:
		return orderedMapForms
	}
	return nil
}

// firstVersion returns the first version of the format that provides a specification. In older ones its
// name is free for a user's own.
func firstVersion(spec string) uint64 {
	if forms := formsOf(spec); forms != nil {
		return forms[0].since
	}
	return 1
}

func isMap(spec string) bool { return spec == specMap || spec == specOrderedMap }

// takes reports whether f's argument can have so many parts. An update that leaves no value has only its key.
func (f *form) takes(parts int) bool {
	return parts == len(f.args) || parts == 1 && f.op == model.Update
}

// formOf returns the form of an operation, which may be spelt LoadOrStore or load_or_store, or nil.
func formOf(spec, op string) *form {
	forms := formsOf(spec)
	for i := range forms {
		if forms[i].op == op {
			return &forms[i]
		}
	}
	if forms == nil {
		return nil
	}
	if op = strings.ReplaceAll(strings.ReplaceAll(lowerWord(op), "_", ""), "-", ""); op == "compareandswap" || op == "compareandset" {
		op = model.CompareAndSwap
	}
	if i := slices.IndexFunc(forms, func(f form) bool { return f.op == op }); i >= 0 {
		return &forms[i]
	}
	return nil
}

// Canonical checks that e has the form that a provided specification gives its operation, and
// puts the words of that specification in lower case. It leaves other specifications' events alone.
func Canonical(spec string, e *Event) error {
	f := formOf(spec, e.Op)
	if f == nil {
		var ops []string
		for _, f := range formsOf(spec) {
			ops = append(ops, f.op)
		}
		if ops == nil {
			return nil
		}
		return fmt.Errorf("a %s has no operation %s, only %s", strings.Replace(spec, specOrderedMap, "map with ordered keys", 1), Excerpt(e.Op), ops)
	}
	e.Op = f.op
	err := f.checkArg(spec, e.Arg)
	if err == nil && e.Completed() {
		e.Result, err = f.canonicalResult(e.Result)
	}
	return err
}

func (f *form) checkArg(spec, arg string) error {
	switch {
	case f.args == "" && arg != "":
		return fmt.Errorf("%s takes no argument, but has %s", f.op, Excerpt(arg))
	case f.args == "":
		return nil
	case len(f.args) > 1:
		parts, _ := model.Split(make([]string, 0, 3), arg)
		if !f.takes(len(parts)) {
			return f.wrongArg(arg)
		} else if len(parts) < len(f.args) {
			return nil
		}
		arg = parts[len(parts)-1]
	case arg == "":
		return fmt.Errorf("%s needs an argument", f.op)
	}
	if f.args[len(f.args)-1] == partElement && isKeyword(arg, model.Empty) {
		return fmt.Errorf("the value %s cannot be told from the result of an empty %s; rename it", Excerpt(arg), spec)
	}
	return nil
}

func (f *form) wrongArg(arg string) error {
	var names []string
	for _, part := range f.args {
		names = append(names, partNames[part])
	}
	return fmt.Errorf("the argument of %s must be an array [%s], not %s", f.op, strings.Join(names, ", "), Excerpt(arg))
}

func (f *form) canonicalResult(result string) (string, error) {
	switch {
	case f.result == truth && isKeyword(result, "true"):
		return "true", nil
	case f.result == truth && isKeyword(result, "false"):
		return "false", nil
	case f.result == truth:
		return result, fmt.Errorf("%s must return true or false, not %s", f.op, Excerpt(result))
	case (f.result == found || f.result == entry) && isKeyword(result, model.Empty):
		return model.Empty, nil
	case f.result == entry:
		if parts, _ := model.Split(make([]string, 0, 2), result); len(parts) != 2 {
			return result, fmt.Errorf("%s must return an array [key, value], or the word %s, not %s", f.op, model.Empty, Excerpt(result))
		}
		return result, nil
	case f.result == found && result == "":
		return result, fmt.Errorf("%s must return a value, or the word %s", f.op, model.Empty)
	case f.result == anyValue && result == "":
		return result, fmt.Errorf("%s must return a value", f.op)
	case f.result == found || f.result == anyValue || result == "":
		return result, nil
	case f.result == noResult:
		return result, fmt.Errorf("%s has no result, but returns %s", f.op, Excerpt(result))
	case isKeyword(result, model.Full):
		return model.Full, nil
	case isKeyword(result, model.Closed):
		return model.Closed, nil
	}
	return result, fmt.Errorf("%s has no result unless it is refused as %s or %s, but returns %s", f.op, model.Full, model.Closed, Excerpt(result))
}

func isKeyword(text, keyword string) bool { return strings.EqualFold(strings.TrimSpace(text), keyword) }

// IsEmpty reports whether a result with this text is taken for the word empty.
func IsEmpty(text string) bool { return isKeyword(text, model.Empty) }

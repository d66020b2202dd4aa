package abshist

import (
	"fmt"
	"slices"
	"strings"
)

// providedOps returns the operations of the provided specification with this name, or nil.
func providedOps(spec string) []Op {
	switch spec {
	case "queue":
		return []Op{Enqueue, Dequeue}
	case "stack":
		return []Op{Push, Pop}
	case "set":
		return []Op{Insert, Remove, Contains}
	case "register":
		return []Op{Read, Write}
	}
	return nil
}

// canonicalEvent checks that e has the form that a provided specification gives its operation, and
// puts the words of that specification in lower case. It leaves other specifications' events alone.
func canonicalEvent(spec string, e *TextEvent) error {
	ops := providedOps(spec)
	if ops == nil {
		return nil
	}
	i := slices.IndexFunc(ops, func(op Op) bool { return isKeyword(string(e.Op), string(op)) })
	if i < 0 {
		return fmt.Errorf("a %s has no operation %s, only %s", spec, excerpt(string(e.Op)), ops)
	}
	e.Op = ops[i]
	takesArg := e.Op != Dequeue && e.Op != Pop && e.Op != Read
	hasResult := !takesArg || spec == "set"
	isList := spec == "queue" || spec == "stack"
	switch {
	case takesArg && e.Arg == "":
		return fmt.Errorf("%s needs an argument", e.Op)
	case !takesArg && e.Arg != "":
		return fmt.Errorf("%s takes no argument, but has %s", e.Op, excerpt(e.Arg))
	case isList && isKeyword(e.Arg, emptyText):
		return fmt.Errorf("the value %s cannot be told from the result of an empty %s; rename it", excerpt(e.Arg), spec)
	case !e.Completed():
	case !hasResult && e.Result != "":
		return fmt.Errorf("%s has no result, but returns %s", e.Op, excerpt(e.Result))
	case isList && hasResult && e.Result == "":
		return fmt.Errorf("%s must return a value, or the word %s", e.Op, emptyText)
	case isList && isKeyword(e.Result, emptyText):
		e.Result = emptyText
	case spec == "set" && (isKeyword(e.Result, "true") || isKeyword(e.Result, "false")):
		e.Result = strings.ToLower(strings.TrimSpace(e.Result))
	case spec == "set":
		return fmt.Errorf("%s must return true or false, not %s", e.Op, excerpt(e.Result))
	case hasResult && e.Result == "":
		return fmt.Errorf("%s must return a value", e.Op)
	}
	return nil
}

func isKeyword(text, keyword string) bool { return strings.EqualFold(strings.TrimSpace(text), keyword) }

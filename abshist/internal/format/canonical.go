package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// providedOps returns the operations of the provided specification with this name, or nil.
func providedOps(spec string) []string {
	switch spec {
	case "queue":
		return []string{model.Enqueue, model.Dequeue}
	case "stack":
		return []string{model.Push, model.Pop}
	case "set":
		return []string{model.Insert, model.Remove, model.Contains}
	case "register":
		return []string{model.Read, model.Write}
	}
	return nil
}

// Canonical checks that e has the form that a provided specification gives its operation, and
// puts the words of that specification in lower case. It leaves other specifications' events alone.
func Canonical(spec string, e *Event) error {
	ops := providedOps(spec)
	if ops == nil {
		return nil
	}
	i := slices.IndexFunc(ops, func(op string) bool { return isKeyword(e.Op, op) })
	if i < 0 {
		return fmt.Errorf("a %s has no operation %s, only %s", spec, Excerpt(e.Op), ops)
	}
	e.Op = ops[i]
	takesArg := e.Op != model.Dequeue && e.Op != model.Pop && e.Op != model.Read
	hasResult := !takesArg || spec == "set"
	isList := spec == "queue" || spec == "stack"
	switch {
	case takesArg && e.Arg == "":
		return fmt.Errorf("%s needs an argument", e.Op)
	case !takesArg && e.Arg != "":
		return fmt.Errorf("%s takes no argument, but has %s", e.Op, Excerpt(e.Arg))
	case isList && isKeyword(e.Arg, model.Empty):
		return fmt.Errorf("the value %s cannot be told from the result of an empty %s; rename it", Excerpt(e.Arg), spec)
	case !e.Completed():
	case !hasResult && e.Result != "":
		return fmt.Errorf("%s has no result, but returns %s", e.Op, Excerpt(e.Result))
	case isList && hasResult && e.Result == "":
		return fmt.Errorf("%s must return a value, or the word %s", e.Op, model.Empty)
	case isList && isKeyword(e.Result, model.Empty):
		e.Result = model.Empty
	case spec == "set" && (isKeyword(e.Result, "true") || isKeyword(e.Result, "false")):
		e.Result = strings.ToLower(strings.TrimSpace(e.Result))
	case spec == "set":
		return fmt.Errorf("%s must return true or false, not %s", e.Op, Excerpt(e.Result))
	case hasResult && e.Result == "":
		return fmt.Errorf("%s must return a value", e.Op)
	}
	return nil
}

func isKeyword(text, keyword string) bool { return strings.EqualFold(strings.TrimSpace(text), keyword) }

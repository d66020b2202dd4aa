package setcheck

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// A kind is what the check needs to know of an operation.
type kind struct {
	valued bool // it is a map's
	keyed  bool // it has a key as its argument

	// What it does to a key that is absent, and to one that is present. An update has none of them until it is decided.
	adds              bool
	replaces, removes bool

	// An ordered call goes from its argument, or else from an end of the set, to the first key in its direction.
	ordered   bool
	direction direction
	strict    bool // it starts just beyond its argument
	capped    bool // it starts at the end all the same, and goes no farther than its argument
}

// kindOf returns the kind of an operation of a set, or of a map if valued is set.
func kindOf(op string, valued bool) (k kind, known bool) {
	switch op {
	case model.Insert, model.Remove, model.Contains:
		return kind{keyed: true, adds: op == model.Insert, removes: op == model.Remove}, !valued
	case model.Load, model.Update, model.Delete, model.LoadAndDelete:
		return kind{valued: true, keyed: true, removes: op == model.Delete || op == model.LoadAndDelete}, valued
	case model.Store, model.Swap, model.LoadOrStore:
		return kind{valued: true, keyed: true, adds: true, replaces: op != model.LoadOrStore}, valued
	case model.Min, model.PopMin:
		k = kind{direction: up, removes: op == model.PopMin}
	case model.Max, model.PopMax:
		k = kind{direction: down, removes: op == model.PopMax}
	case model.Ceiling, model.Higher:
		k = kind{direction: up, keyed: true, strict: op == model.Higher}
	case model.Floor, model.Lower:
		k = kind{direction: down, keyed: true, strict: op == model.Lower}
	case model.PopMinUpTo:
		k = kind{direction: up, keyed: true, capped: true, removes: true}
	default:
		return k, false
	}
	k.valued, k.ordered = valued, true
	return k, true
}

package explore

import (
	"maps"
	"slices"
	"strings"
)

// caveats is what the runs of a search did beyond the explorer's control, each with its place.
type caveats struct {
	unscheduled, unrepeatable map[string]bool
	sleeps                    map[string]bool // of test files, during which others could run
}

func (x *execution) Unscheduled(what string)  { x.addCaveat(x.search.caveats.unscheduled, what) }
func (x *execution) Unrepeatable(what string) { x.addCaveat(x.search.caveats.unrepeatable, what) }
func (x *execution) Here() string             { return " at " + callSite().String() }

// addCaveat ignores the deferred calls of a goroutine that is stopped late. To them, all that their run
// has made seems to be from outside it.
func (x *execution) addCaveat(set map[string]bool, what string) {
	if x.phase != stopping {
		set[what] = true
	}
}

func (x *execution) Caveats() (unscheduled, unrepeatable []string) {
	c := x.search.caveats
	return slices.Sorted(maps.Keys(c.unscheduled)), slices.Sorted(maps.Keys(c.unrepeatable))
}

// String returns lines that each start with a newline, or nothing.
func (c caveats) String() string {
	list := func(heading string, set map[string]bool) string {
		if len(set) == 0 {
			return ""
		}
		return "\n" + heading + "\n" + indent(strings.Join(slices.Sorted(maps.Keys(set)), "\n"))
	}
	return list("not scheduled:", c.unscheduled) + list("sleeps of test files, which ended only once nobody else could run:", c.sleeps) +
		list("may not repeat in a new process, because of:", c.unrepeatable)
}

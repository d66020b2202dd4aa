//go:build abshist && !race

package schedules

import (
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// In each of these an enqueue has published its value and has yet to tell the parked dequeue, when
// another comes to hand over its own. Normal sizes keep them within one segment, and so quick.
func TestNoHandOverPassesAPublishedValue(t *testing.T) {
	hw, ts := subject.BothQueues[0], subject.BothQueues[1]
	for name, c := range map[string]struct {
		kind    subject.Kind
		clients []string
	}{
		"in a pool":        {ts, []string{"get", "put", "put"}},
		"on the late list": {hw, []string{"put", "put try get", "put"}},
	} {
		t.Run(name, func(t *testing.T) {
			explore.Check(t, script{clients: c.clients}.scenario(c.kind), explore.Exhaustive(2), explore.WithNormalSizes())
		})
	}
}

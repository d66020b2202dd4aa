//go:build !abshist && !race

package release

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/timestamp"
)

// A program may write these structs without field names, so a new or moved field would break it.
// apidiff takes either for a compatible change.
func TestReleasedStructsKeepTheirFields(t *testing.T) {
	for typ, want := range map[reflect.Type]string{
		reflect.TypeFor[abshist.Commitment]():         "Kind Tick Event From",
		reflect.TypeFor[abshist.Edge]():               "From To At",
		reflect.TypeFor[abshist.TextEvent]():          "ID Client Op Arg Result Start End Site",
		reflect.TypeFor[abshist.Maybe[int]]():         "Value OK",
		reflect.TypeFor[abshist.ParseError]():         "File Line Err",
		reflect.TypeFor[abshist.Stats]():              "Events Completed Withdrawn Edges Retained",
		reflect.TypeFor[abshist.Trace]():              "History Spec Abstract Retired Violation",
		reflect.TypeFor[explore.Finding]():            "Kind Client Err Steps Preemptions Token",
		reflect.TypeFor[explore.Result]():             "Schedules Exhausted Covered Finding",
		reflect.TypeFor[explore.Step]():               "Client Op Block Preempts File Line Func",
		reflect.TypeFor[timestamp.Timestamp]():        "Start End",
		reflect.TypeFor[abshist.QueueRecorder[int]](): "Recorder",
		reflect.TypeFor[abshist.SetRecorder[int]]():   "Recorder",
	} {
		var names []string
		for field := range typ.Fields() {
			names = append(names, field.Name)
		}
		assert.Equal(t, want, strings.Join(names, " "), "%v", typ)
	}
}

package conformance

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
)

// A queue keeps the places of calls that have parked, to use them again.
func TestAValueThatPassedThroughAParkedCallIsCollectable(t *testing.T) {
	skipIfChecked(t)
	inBubble(t, func(t *testing.T, k subject.Kind) {
		var refs []weak.Pointer[kilobyte]
		watched := func() *kilobyte {
			v := new(kilobyte)
			refs = append(refs, weak.Make(v))
			return v
		}

		empty := subject.New[*kilobyte](k)
		results := park(t, 1, func(int) error { _, err := empty.Dequeue(t.Context()); return err })
		fill(t, empty, watched())
		released(t, results, 1, nil)

		full := subject.New[*kilobyte](k.Bounded(1))
		fill(t, full, nil)
		results = park(t, 1, func(int) error { return full.EnqueueWait(t.Context(), watched()) })
		assert.Len(t, drain(full), 2)
		released(t, results, 1, nil)

		runtime.GC()
		assert.Nil(t, refs[0].Value(), "given to a parked consumer")
		assert.Nil(t, refs[1].Value(), "brought by a parked producer")
		runtime.KeepAlive(empty)
		runtime.KeepAlive(full)
	})
}

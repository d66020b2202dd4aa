package wild

import (
	"regexp"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/internal/testbed/effort"
)

// untilFound keeps a busy machine from failing a test. A hunt ends at its first finding.
var untilFound = hunt.WithTime(2 * time.Minute)

var (
	briefly = hunt.WithPlans(effort.Scale(10, 50))
	// really has the tests mean the same with the build tag.
	really = hunt.WithGoroutines()
)

func mustMatch(t *testing.T, pattern, report string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(report) {
		t.Errorf("the report does not match %s", pattern)
	}
}

func TestGoroutinesFindTwoWinnersInHaxmap(t *testing.T) {
	report := Report(t, func(t testing.TB) { hunt.Map(t, Haxmap, really, untilFound) })
	mustMatch(t, `(?s)not linearizable.*on real goroutines.*LoadOrStore\(\d+, \d+\): \d+, false`, report)
}

func TestGoroutinesFindAFalseRefusalInRingBuffer(t *testing.T) {
	report := Report(t, func(t testing.TB) { hunt.Queue(t, RingBuffer, really, untilFound) })
	mustMatch(t, `(?s)not linearizable.*on real goroutines.*Enqueue\(\d+\): false`, report)
}

func TestGoroutinesPassSyncMap(t *testing.T) { hunt.Map(t, SyncMap, really, briefly) }

func TestGoroutinesPassChannel(t *testing.T) {
	hunt.Queue(t, Channel, really, briefly, hunt.WithStrictCapacity())
}

func TestGoroutinesPassWaitingChannel(t *testing.T) { hunt.Queue(t, WaitingChannel, really, briefly) }

//go:build !abshist

package wild

import (
	"regexp"
	"testing"
	"time"

	"github.com/commitpoint/commitpoint/abshist/hunt"
)

// untilFound keeps a busy machine from failing a test. A hunt ends at its first finding.
var untilFound = hunt.WithTime(2 * time.Minute)

var briefly = hunt.WithPlans(50)

func mustMatch(t *testing.T, pattern, report string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(report) {
		t.Errorf("the report does not match %s", pattern)
	}
}

func TestGoroutinesFindTwoWinnersInHaxmap(t *testing.T) {
	report := Report(t, func(t testing.TB) { hunt.Map(t, Haxmap, untilFound) })
	mustMatch(t, `(?s)not linearizable.*on real goroutines.*LoadOrStore\(\d+, \d+\): \d+, false`, report)
}

func TestGoroutinesFindAFalseRefusalInRingBuffer(t *testing.T) {
	report := Report(t, func(t testing.TB) { hunt.Queue(t, RingBuffer, untilFound) })
	mustMatch(t, `(?s)not linearizable.*on real goroutines.*Enqueue\(\d+\): false`, report)
}

func TestGoroutinesPassSyncMap(t *testing.T) { hunt.Map(t, SyncMap, briefly) }

func TestGoroutinesPassChannel(t *testing.T) {
	hunt.Queue(t, Channel, briefly, hunt.WithStrictCapacity())
}

func TestGoroutinesPassWaitingChannel(t *testing.T) { hunt.Queue(t, WaitingChannel, briefly) }

package command

import (
	"regexp"
	"testing"
)

func TestKnownFaultsAreFoundAndReplayed(t *testing.T) {
	reports := run(t, "../faults", "go tool abshist test -tags faults", 1)
	t.Log(reports)
	for test, patterns := range map[string][]string{
		"TestMap":        {`not linearizable`, `plan, shrunk from`, `Load\(\d+\): 0, false`, `xsync/v3@v3.0.0/mapof.go:\d+ .*resize`},
		"TestHaxmap":     {`not linearizable`, twoCalls, `(?s)(LoadOrStore\(\d+, \d+\): \d+, false.*){2}`, `haxmap@v1.4.1/\w+.go:\d+`},
		"TestRingBuffer": {`not linearizable`, twoCalls, `Enqueue\(\d+\): false`, `lost +queue/ring.go:\d+`},
		"TestFixedFIFO":  {`lost wake-up`, twoCalls, `Wait at goconcurrentqueue@v0.6.3/fixed_fifo_queue.go:\d+`},
	} {
		t.Run(test, func(t *testing.T) {
			t.Parallel()
			report := regexp.MustCompile(`(?s)--- FAIL: ` + test + ` .*?ABSHIST_REPLAY=[^\n]*`).FindString(reports)
			mustMatch(t, test, report, append(patterns, `_test.go:\d+: hunt: found`)...)
			replay(t, "../faults", report)
		})
	}
}

// twoCalls matches the history of a plan that cannot be smaller.
const twoCalls = `Recorded history: \w+ \(2 events\)`

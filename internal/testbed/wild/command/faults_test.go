package command

import "testing"

func TestKnownFaultsAreFoundAndReplayed(t *testing.T) {
	for test, patterns := range map[string][]string{
		"TestMap":        {`not linearizable`, `plan, shrunk from`, `Load\(\d+\): 0, false`, `xsync/v3@v3.0.0/mapof.go:\d+ .*resize`},
		"TestHaxmap":     {`not linearizable`, `(?s)(LoadOrStore\(\d+, \d+\): \d+, false.*){2}`, `haxmap@v1.4.1/\w+.go:\d+`},
		"TestRingBuffer": {`not linearizable`, `Enqueue\(\d+\): false`, `lost +queue/ring.go:\d+`},
		"TestFixedFIFO":  {`lost wake-up`, `Wait at goconcurrentqueue@v0.6.3/fixed_fifo_queue.go:\d+`},
	} {
		t.Run(test, func(t *testing.T) {
			report := run(t, "../faults", "go tool abshist test -tags faults -run '^"+test+"$'", 1, append(patterns, `_test.go:\d+: hunt: found`)...)
			t.Log(report)
			replay(t, "../faults", report)
		})
	}
}

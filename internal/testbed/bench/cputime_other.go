//go:build !unix

package bench

import "time"

// cpuTime returns 0, for unknown. Windows counts it in ticks of 16 ms, longer than many a run.
func cpuTime() time.Duration { return 0 }

package main

import (
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

// table returns the results as text.
func table(r results) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\n%-11s", r.setting(), "shape")
	for i, name := range r.names {
		fmt.Fprintf(&b, "%16s", name+" ns")
		if i > 0 {
			fmt.Fprintf(&b, "%9s", "speed")
		}
	}
	b.WriteString("\n")

	var values int64
	for _, row := range r.rows() {
		fmt.Fprintf(&b, "%-11s", row.label)
		for i, c := range row.costs {
			spread := ""
			if !row.mean {
				spread = fmt.Sprintf("±%.0f%%", 100*c.Spread())
			}
			fmt.Fprintf(&b, " %9.1f %5s", c.Median, spread)
			if i > 0 {
				fmt.Fprintf(&b, " %8s", times(row.speed(c.Median)))
			}
			values += c.Values
		}
		b.WriteString("\n")
	}

	fmt.Fprintf(&b, `
shape  producers:consumers
ns     per value, or per round trip for ping-pong: the median of %d interleaved
       runs ± half the distance between their quartiles
speed  the time of a channel with a buffer of %d, divided by the queue's

Dequeue is given a context that can be cancelled, and the channel is not. That
shows in ping-pong, where each value parks a goroutine in a select.
All %d values were accounted for.
`, r.pingPong.costs[0].Runs, bench.Capacity, values)
	for _, line := range r.caveats() {
		fmt.Fprintln(&b, line)
	}
	return b.String()
}

// times formats a ratio, with two significant digits at least.
func times(ratio float64) string {
	switch {
	case ratio >= 10:
		return fmt.Sprintf("%.1fx", ratio)
	case ratio >= 0.1:
		return fmt.Sprintf("%.2fx", ratio)
	}
	return fmt.Sprintf("%#.2gx", ratio)
}

package main

import (
	"fmt"
	"strings"

	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

// table returns the results as text.
func table(r results) string {
	var b strings.Builder
	fmt.Fprintln(&b, r.setting())
	var values int64
	for _, s := range r.sections() {
		fmt.Fprintf(&b, "\n%-14s", s.title)
		for i, name := range r.names {
			fmt.Fprintf(&b, "%16s", name+" ns")
			if i > 0 {
				fmt.Fprintf(&b, "%8s%8s", "speed", "by CPU")
			}
		}
		for _, row := range s.rows {
			b.WriteString("\n" + row.String())
			for _, c := range row.costs {
				values += c.Values
			}
		}
		b.WriteString("\n")
	}

	fmt.Fprintf(&b, `
programs     each queue has the capacity of the channel that it replaces
cancellable  the same, but every send and receive also watches a context
flat out     producers:consumers; unbounded queues, and a channel of %d
ns           per value: the median of %d interleaved runs, ± half the distance between their quartiles
speed        the channel's time divided by the queue's; by CPU, the same for processor time

All %d values were accounted for.
`, bench.Capacity, r.streams[0].costs[0].Runs, values)
	for _, line := range append(r.summary(), r.caveats()...) {
		fmt.Fprintln(&b, line)
	}
	return b.String()
}

func (r row) String() string {
	line := fmt.Sprintf("%-14s", r.label)
	for i, c := range r.costs {
		spread, cpu := "", "-"
		if !r.mean {
			spread = fmt.Sprintf("±%.0f%%", 100*c.Spread())
		}
		if c.CPU > 0 && r.costs[0].CPU > 0 {
			cpu = times(r.costs[0].CPU / c.CPU)
		}
		line += fmt.Sprintf(" %9.1f %5s", c.Median, spread)
		if i > 0 {
			line += fmt.Sprintf(" %7s %7s", times(r.speed(c.Median)), cpu)
		}
	}
	return line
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

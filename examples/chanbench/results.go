package main

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

// results holds what the table and the chart show.
type results struct {
	options
	names              []string // of the contenders; the channel is first
	streams            []row    // one for each shape
	plain, cancellable []row    // one for each program
}

// A row has one cost for each contender.
type row struct {
	label string
	costs []bench.Cost
	mean  bool // it sums up other rows, so its costs have only a Median
}

// speed returns how many times as fast as the channel something is that takes ns for a value.
func (r row) speed(ns float64) float64 { return r.costs[0].Median / ns }

// mean returns the geometric mean of rows.
func mean(label string, rows []row) row {
	m := row{label: label, costs: make([]bench.Cost, len(rows[0].costs)), mean: true}
	for i := range m.costs {
		var clock, cpu float64
		for _, r := range rows {
			clock, cpu = clock+math.Log(r.costs[i].Median), cpu+math.Log(r.costs[i].CPU)
		}
		m.costs[i].Median, m.costs[i].CPU = math.Exp(clock/float64(len(rows))), math.Exp(cpu/float64(len(rows)))
	}
	return m
}

// A section is a part of the table, and a panel of the chart.
type section struct {
	title string
	rows  []row
}

// sections returns those that were measured, each with its geometric mean if it has several rows.
func (r results) sections() (sections []section) {
	for _, s := range []section{{"programs", r.plain}, {"cancellable", r.cancellable}, {"flat out", r.streams}} {
		if len(s.rows) > 1 {
			s.rows = append(slices.Clip(s.rows), mean("geomean", s.rows))
		}
		if len(s.rows) > 0 {
			sections = append(sections, s)
		}
	}
	return sections
}

// summary returns a line for each queue: its means, and its worst program.
func (r results) summary() (lines []string) {
	programs, flatOut := slices.Concat(r.plain, r.cancellable), mean("", r.streams)
	for i := 1; i < len(r.names); i++ {
		speed := func(r row) float64 { return r.speed(r.costs[i].Median) }
		line := fmt.Sprintf("%s: %s flat out", r.names[i], times(speed(flatOut)))
		if len(programs) > 0 {
			worst := slices.MinFunc(programs, func(a, b row) int { return cmp.Compare(speed(a), speed(b)) })
			line += fmt.Sprintf(", %s in whole programs, %s in the worst of them (%s)", times(speed(mean("", programs))), times(speed(worst)), worst.label)
		}
		lines = append(lines, line)
	}
	return lines
}

// setting describes the workload and the machine.
func (r results) setting() string {
	s := fmt.Sprintf("%d-byte values", r.payload)
	if r.batch > 1 {
		s += fmt.Sprintf(", batches of %d", r.batch)
	}
	if r.work > 0 {
		s += fmt.Sprintf(", %d cycles of work", r.work)
	}
	return fmt.Sprintf("%s; %s %s/%s, GOMAXPROCS=%d", s, runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
}

// leastShare is the number of values per goroutine below which a run mostly times their starting.
const leastShare = 32

// tooShort returns the shapes whose average run gave a goroutine less than that, or than one batch.
func (r results) tooShort() (labels []string) {
	for i, shape := range r.shapes {
		least := int64(max(shape.Producers, shape.Consumers) * max(leastShare, r.batch))
		if slices.ContainsFunc(r.streams[i].costs, func(c bench.Cost) bool { return c.Values < least*int64(c.Runs) }) {
			labels = append(labels, r.streams[i].label)
		}
	}
	return labels
}

// caveats returns what a reader must know before quoting a figure.
func (r results) caveats() (lines []string) {
	if short := r.tooShort(); short != nil {
		lines = append(lines, fmt.Sprintf("Too few values per goroutine to trust %s; raise -for, or lighten the workload.", strings.Join(short, ", ")))
	}
	if r.batch > 1 {
		lines = append(lines, "The channel has no batches: it moves one value at a time.")
	}
	if len(r.plain) > 0 && (r.batch > 1 || r.work > 0 || r.payload > 8) {
		lines = append(lines, "The programs have values and work of their own; the flags shape only the flat-out runs.")
	}
	if abshist.Enabled {
		lines = append(lines, "These speeds are the checked build's; leave out -tags abshist for the real ones.")
	}
	return lines
}

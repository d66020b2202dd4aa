package main

import (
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
	names    []string // of the contenders; the channel is first
	streams  []row    // one for each shape
	pingPong row
}

// A row has one cost for each contender.
type row struct {
	label string
	costs []bench.Cost
	mean  bool // it sums up other rows, so its costs have only a Median
}

// speed returns how many times as fast as the channel something is that takes ns for a value.
func (r row) speed(ns float64) float64 { return r.costs[0].Median / ns }

// rows returns the shapes, their geometric mean if there are several, and the ping-pong.
func (r results) rows() []row {
	rows := slices.Clone(r.streams)
	if len(r.streams) > 1 {
		mean := row{label: "geomean", costs: make([]bench.Cost, len(r.names)), mean: true}
		for i := range mean.costs {
			var logs float64
			for _, s := range r.streams {
				logs += math.Log(s.costs[i].Median)
			}
			mean.costs[i].Median = math.Exp(logs / float64(len(r.streams)))
		}
		rows = append(rows, mean)
	}
	return append(rows, r.pingPong)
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
	if r.batch > 1 || r.work > 0 {
		lines = append(lines, "Ping-pong moves single values and does no work on them.")
	}
	if abshist.Enabled {
		lines = append(lines, "These speeds are the checked build's; leave out -tags abshist for the real ones.")
	}
	return lines
}

package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

type options struct {
	shapes   []bench.Shape
	programs []bench.Program
	payload  int // bytes
	batch    int
	work     int // cycles
	budget   time.Duration
	svg      string // "" for no chart
}

// Within these limits a run is short enough to be sized by time, and a batch's work fits 32 bits.
const (
	maxGoroutines = 10_000
	maxBatch      = 16_384
	maxWork       = 100_000
)

// parse reads the command line. For -h it writes the usage to help and returns [flag.ErrHelp].
func parse(args []string, help io.Writer) (options, error) {
	o := options{shapes: bench.Shapes}
	var programs bool
	var shape bench.Shape
	flags := flag.NewFlagSet("chanbench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.IntVar(&shape.Producers, "producers", 1, "measure one shape, with `n` producers, in place of the five")
	flags.IntVar(&shape.Consumers, "consumers", 1, "measure one shape, with `n` consumers, in place of the five")
	flags.IntVar(&o.payload, "payload", 8, "`bytes` in a value: 8, 64 or 512")
	flags.IntVar(&o.batch, "batch", 1, "`values` in each call to a queue; the channel moves one at a time")
	flags.IntVar(&o.work, "work", 0, "busy `cycles` that the producer and the consumer each spend on a value")
	flags.BoolVar(&programs, "programs", true, "also measure the whole programs, which the flags above do not change")
	flags.DurationVar(&o.budget, "for", 20*time.Second, "how long to measure, in all")
	flags.StringVar(&o.svg, "svg", "", "also draw a chart in `file`")

	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		flags.SetOutput(help)
		flags.Usage()
		return o, err
	} else if err != nil {
		return o, fmt.Errorf("%w; -h lists the flags", err)
	}
	if programs {
		o.programs = bench.Programs
	}
	flags.Visit(func(f *flag.Flag) {
		if f.Name == "producers" || f.Name == "consumers" {
			o.shapes = []bench.Shape{shape}
		}
	})

	for _, f := range []struct {
		name               string
		value, least, most int
	}{
		{"producers", shape.Producers, 1, maxGoroutines},
		{"consumers", shape.Consumers, 1, maxGoroutines},
		{"batch", o.batch, 1, maxBatch},
		{"work", o.work, 0, maxWork},
	} {
		if f.value < f.least || f.value > f.most {
			return o, fmt.Errorf("-%s %d: it must be from %d to %d", f.name, f.value, f.least, f.most)
		}
	}
	switch {
	case measurers[o.payload] == nil:
		return o, fmt.Errorf("-payload %d: it must be 8, 64 or 512", o.payload)
	case o.budget <= 0:
		return o, fmt.Errorf("-for %v: it must be above zero, such as 20s", o.budget)
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q; -h lists the flags", flags.Arg(0))
	}
	return o, nil
}

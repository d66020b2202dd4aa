// Chanbench compares both queues with a buffered channel on this machine, in about 20 seconds:
//
//	go run ./examples/chanbench [-svg chart.svg]
//
// First come ten whole programs, in which each queue has the capacity of the channel that it replaces,
// with and without a context that can be cancelled. Then values are moved flat out from producers to
// consumers in five shapes; there the queues are unbounded, and the channel has room for 1,024.
// Runs are interleaved, and one whose values do not add up ends the program with an error. Progress
// goes to standard error and the table to standard output.
//
// Use -h for the flags, which fit the workload to an application.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/commitpoint/commitpoint/internal/plain"
)

func main() {
	if err := run(os.Args[1:], os.Stdout, os.Stderr); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "chanbench:", plain.Text(err.Error()))
		os.Exit(1)
	}
}

func run(args []string, stdout, stderr io.Writer) error {
	o, err := parse(args, stderr)
	if err != nil {
		return err
	}
	if o.svg != "" {
		// Find a bad path before the wait, but keep an earlier chart until there is a new one.
		f, err := os.OpenFile(o.svg, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return fmt.Errorf("-svg: %w", err)
		}
		f.Close()
	}

	fmt.Fprintf(stderr, "Measuring for about %v:", o.budget)
	tenths := 0
	r, err := measurers[o.payload](o, func(spent float64) {
		for ; tenths < int(10*spent); tenths++ {
			fmt.Fprintf(stderr, " %d%%", 10*(tenths+1))
		}
	})
	fmt.Fprint(stderr, "\n\n")
	if err != nil {
		return err
	}

	if _, err := io.WriteString(stdout, table(r)); err != nil || o.svg == "" {
		return err
	}
	return os.WriteFile(o.svg, []byte(chart(r)), 0o666)
}

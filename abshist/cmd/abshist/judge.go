package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/internal/history/format"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// defaultBudget lets a search take a few seconds and some hundreds of megabytes.
const defaultBudget = 1 << 21

// ignoreFlag sets ReadOptions.IgnoreUnknownFields.
const ignoreFlag = "ignore-unknown-fields"

// errNoSpec is no error of reading, since a history without a specification can still be drawn.
var errNoSpec = errors.New(`the header's field "spec" is missing; add "spec":"queue", or stack, set, map, orderedmap or register`)

// settings are the flags that say how one file is read and checked.
type settings struct {
	reading abshist.ReadOptions
	timeout time.Duration
	budget  int
}

func judgeFlags(flags *flag.FlagSet) *settings {
	set := &settings{budget: defaultBudget}
	flags.BoolVar(&set.reading.IgnoreUnknownFields, ignoreFlag, false, "pass over the fields of a log's own, which are otherwise an error")
	flags.Func("timeout", "give up on a file after this `duration`, such as 30s (default none)", func(s string) (err error) {
		if set.timeout, err = time.ParseDuration(s); err != nil || set.timeout < 0 {
			return errors.New("write a duration such as 30s or 2m, or 0 for none")
		}
		return nil
	})
	flags.Func("budget", fmt.Sprintf("give up on a search after this many `states` (default %d)", defaultBudget), func(s string) (err error) {
		if set.budget, err = strconv.Atoi(s); err != nil || set.budget < 1 {
			return errors.New("write a whole number, 1 or more")
		}
		return nil
	})
	return set
}

// An outcome is what came of one file.
type outcome struct {
	trace *abshist.Trace // nil if it was not read
	pass  abshist.Pass
	err   error // from ReadTrace or Trace.Decide
}

func (o outcome) exitCode() int {
	switch {
	case o.err == nil:
		return exitOK
	case o.violation() != nil:
		return exitViolation
	case errors.Is(o.err, abshist.ErrUnknown) || errors.Is(o.err, context.DeadlineExceeded):
		return exitUnknown
	default:
		return exitBadInput
	}
}

func (o outcome) violation() *abshist.Violation {
	v, _ := errors.AsType[*abshist.Violation](o.err)
	return v
}

// reason says why the verdict is unknown, or what is wrong with the input.
func (o outcome) reason() string {
	if errors.Is(o.err, context.DeadlineExceeded) {
		return "the time ran out; raise -timeout"
	}
	return message(o.err)
}

// displayName returns what messages call a file.
func displayName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}

func (c console) read(file string, options abshist.ReadOptions) (*abshist.Trace, error) {
	r := c.stdin
	if file != "-" {
		f, err := os.Open(file)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		r = f
	}
	t, err := options.ReadTrace(displayName(file), r)
	if errors.Is(err, format.ErrUnknownField) {
		err = fmt.Errorf("%w; correct it, or pass -%s if it is the log's own", err, ignoreFlag)
	}
	return t, err
}

// warn prints the reader's warnings, but for those in a report that has been printed.
func (c console) warn(file string, t *abshist.Trace, report string) {
	if t == nil {
		return
	}
	for _, warning := range t.Warnings() {
		if warning = plain.Text(warning); !strings.Contains(report, warning) {
			fmt.Fprintf(c.stderr, "abshist: %s: warning: %s\n", plain.Text(displayName(file)), warning)
		}
	}
}

// How long a file may take before progress shows, and how often it is then redrawn.
const (
	progressAfter = time.Second
	progressEvery = 250 * time.Millisecond
)

// judge reads and checks one file. The work has a goroutine of its own, so that the time limit holds
// even while a pipe is silent.
func (c console) judge(file string, set *settings) outcome {
	ctx := context.Background()
	if set.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, set.timeout)
		defer cancel()
	}
	var read atomic.Pointer[abshist.Trace]
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		o.trace, o.err = c.read(file, set.reading)
		if read.Store(o.trace); o.err == nil {
			o.pass, o.err = o.trace.Decide(ctx, set.budget)
			if o.exitCode() == exitUnknown && o.trace.Violation == nil && strings.TrimSpace(o.trace.Spec) == "" {
				o.err = errNoSpec
			}
			if o.exitCode() == exitBadInput {
				o.err = fmt.Errorf("%s: %w", displayName(file), o.err)
			}
		}
		done <- o
	}()

	var line progressLine
	defer line.erase(c.stderr)
	began, ticker := time.Now(), time.NewTicker(progressEvery)
	defer ticker.Stop()
	for {
		select {
		case o := <-done:
			return o
		case <-ctx.Done():
			return outcome{trace: read.Load(), err: ctx.Err()}
		case <-ticker.C:
			if elapsed := time.Since(began); c.stderrTerminal && elapsed >= progressAfter {
				line.show(c.stderr, displayName(file), read.Load(), elapsed)
			}
		}
	}
}

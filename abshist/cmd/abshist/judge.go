package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
)

// defaultBudget lets a search take a few seconds and some hundreds of megabytes.
const defaultBudget = 1 << 21

// limits are the flags that bound the work on one file.
type limits struct {
	timeout time.Duration
	budget  int
}

func limitFlags(flags *flag.FlagSet) *limits {
	l := &limits{budget: defaultBudget}
	flags.Func("timeout", "give up on a file after this `duration`, such as 30s (default none)", func(s string) (err error) {
		if l.timeout, err = time.ParseDuration(s); err != nil || l.timeout < 0 {
			return errors.New("write a duration such as 30s or 2m, or 0 for none")
		}
		return nil
	})
	flags.Func("budget", fmt.Sprintf("give up on a search after this many `states` (default %d)", defaultBudget), func(s string) (err error) {
		if l.budget, err = strconv.Atoi(s); err != nil || l.budget < 1 {
			return errors.New("write a whole number, 1 or more")
		}
		return nil
	})
	return l
}

// An outcome is what came of one file.
type outcome struct {
	trace   *abshist.Trace // nil if it was not read
	witness []abshist.EventID
	err     error // from ReadTrace or Trace.Check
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

// How long a file may take before progress shows, and how often it is then redrawn.
const (
	progressAfter = time.Second
	progressEvery = 250 * time.Millisecond
)

// judge reads and checks one file. The work has a goroutine of its own, so that the time limit holds
// even while a pipe is silent.
func (c console) judge(file string, l *limits) outcome {
	ctx := context.Background()
	if l.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, l.timeout)
		defer cancel()
	}
	var read atomic.Pointer[abshist.Trace]
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		if file == "-" {
			o.trace, o.err = abshist.ReadTrace(displayName(file), c.stdin)
		} else {
			o.trace, o.err = abshist.ReadFile(file)
		}
		if read.Store(o.trace); o.err == nil {
			o.witness, o.err = o.trace.Check(ctx, l.budget)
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

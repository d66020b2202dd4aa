package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// A runner tries mutants on the module at root.
type runner struct {
	root     string
	timeout  time.Duration // for each test binary
	parallel int
	verbose  bool // print the output of catches too
	out      io.Writer
}

// A target is the tests that a mutant names.
type target struct{ pkg, run string }

// runAll prints a line for each mutant and a total, and reports whether all were caught.
func (r runner) runAll(ctx context.Context, mutants []mutant) bool {
	controls := map[target]func() (testRun, error){}
	for _, m := range mutants {
		controls[target{m.pkg, m.run}] = sync.OnceValues(func() (testRun, error) { return r.test(ctx, m) })
	}
	var (
		group  errgroup.Group
		mu     sync.Mutex // guards caught and r.out
		caught int
	)
	group.SetLimit(r.parallel)
	for _, m := range mutants {
		group.Go(func() error {
			by, output, err := r.try(ctx, m, controls[target{m.pkg, m.run}])
			mu.Lock()
			defer mu.Unlock()
			if err == nil {
				caught++
				fmt.Fprintf(r.out, "caught  %s (%s)\n", m.name, by)
			} else {
				fmt.Fprintf(r.out, "MISSED  %s: %v\n", m.name, err)
			}
			if err != nil || r.verbose {
				for line := range strings.Lines(output) {
					fmt.Fprintf(r.out, "        %s\n", strings.TrimRight(line, "\r\n"))
				}
			}
			return nil
		})
	}
	_ = group.Wait() // misses are counted, not returned
	fmt.Fprintf(r.out, "%d of %d caught\n", caught, len(mutants))
	return caught == len(mutants)
}

// try returns what caught m or why nothing did, and the output that shows it.
func (r runner) try(ctx context.Context, m mutant, control func() (testRun, error)) (by, output string, err error) {
	sources, err := m.apply(r.root)
	if err != nil {
		return "", "", err
	}
	dir, err := os.MkdirTemp("", "mutant")
	if err != nil {
		return "", "", err
	}
	defer os.RemoveAll(dir)
	overlay, err := writeOverlay(dir, sources)
	if err != nil {
		return "", "", err
	}
	mutated, err := r.test(ctx, m, "-overlay", overlay, "-count=1")
	if err != nil {
		return "", "", err
	}
	// The control comes second, so that a mutant that shares one does not sit waiting for it.
	unmutated, err := control()
	if err == nil {
		err = unmutated.control()
	}
	if err != nil {
		return "", unmutated.output, err
	}
	by, err = mutated.catch(m)
	return by, mutated.output, err
}

// test runs m's tests. The error is for a go command that could not run to its end.
func (r runner) test(ctx context.Context, m mutant, flags ...string) (testRun, error) {
	args := []string{"test", "-tags", "abshist", "-vet=off", "-failfast", "-timeout", r.timeout.String(), "-run", m.run}
	cmd := exec.CommandContext(ctx, "go", append(append(args, flags...), m.pkg)...)
	if cmd.Dir = r.root; m.long {
		cmd.Env = append(cmd.Environ(), "COMMITPOINT_LONG=1")
	}
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return testRun{output: string(output)}, nil
	}
	return testRun{output: string(output), passed: err == nil}, err
}

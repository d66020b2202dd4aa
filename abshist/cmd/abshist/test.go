package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/commitpoint/commitpoint/abshist/internal/passes"
	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/overlay"
)

const testUsage = `usage: abshist test [go test flags] [packages]

Test is go test -tags abshist on a rewritten view of the packages and their dependencies, in which
packages hunt and explore schedule sync, sync/atomic, channels, goroutines and timers. It changes no
file of yours, and keeps its work in $ABSHIST_CACHE, by default abshist in your cache directory.
At the end it prints how far each search that passed has got.

It exits as go test does, or with 2 if it cannot start. Run go help testflag for the flags.
`

func (c console) test(args []string) int {
	if len(args) > 0 && slices.Contains([]string{"-h", "-help", "--help"}, args[0]) {
		fmt.Fprint(c.stdout, testUsage)
		return exitOK
	}
	dir, args, err := cutDirectory(args)
	if err != nil {
		return c.fail(err)
	}
	env, err := overlay.ReadEnv(dir)
	if err != nil {
		return c.fail(err)
	}
	t, err := parseTestArgs(strings.Fields(env.GOFLAGS), args)
	if err != nil {
		return c.fail(err)
	}
	tags := "-tags=" + strings.Join(append(t.tags, "abshist"), ",")
	view, err := overlay.Prepare(overlay.Request{
		Env: env, Dir: dir, Patterns: t.packages, Flags: append(t.build, tags), ModFile: t.modFile, Command: t.command(dir, env),
	})
	goArgs := []string{"test", tags}
	if mod := cmp.Or(view.Mod, t.mod); mod != "" {
		goArgs = append(goArgs, "-mod="+mod)
	}
	switch {
	case errors.Is(err, overlay.ErrNoExplorer):
		fmt.Fprintln(c.stderr, "abshist:", err)
	case err != nil:
		return c.fail(err)
	default:
		goArgs = append(goArgs, "-vet=off", "-overlay="+view.File) // vet would judge code that nobody wrote
	}
	code, err := c.runTests(dir, append(goArgs, t.rest...), !t.verbose)
	switch {
	case err != nil:
		return c.fail(err)
	case code == exitOK && view.Broken != nil:
		return c.fail(fmt.Errorf("a package was tested without being rewritten: %w", view.Broken))
	}
	return code
}

// cutDirectory takes the flag -C, which must come first, off args.
func cutDirectory(args []string) (dir string, rest []string, err error) {
	if len(args) > 0 {
		if name, value, inline := splitFlag(args[0]); name == "C" && inline {
			dir, args = value, args[1:]
		} else if name == "C" && len(args) > 1 {
			dir, args = args[1], args[2:]
		}
	}
	dir, err = filepath.Abs(dir)
	return dir, args, err
}

// runTests is runGo for go test. If that is quiet about the tests that pass, it prints how far their
// searches got.
func (c console) runTests(dir string, args []string, quiet bool) (int, error) {
	if !quiet {
		return c.runGo(dir, args)
	}
	file, err := os.CreateTemp("", "abshist-passes")
	if err != nil {
		return 0, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	code, err := c.runGo(dir, args, passes.Variable+"="+file.Name())
	if err == nil {
		_, err = io.Copy(c.stdout, file)
	}
	return code, err
}

// runGo runs the go command on the console, with more variables, and returns its exit code.
func (c console) runGo(dir string, args []string, env ...string) (int, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, c.stdin, c.stdout, c.stderr
	cmd.Env = append(cmd.Environ(), env...)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case s := <-signals:
			_ = cmd.Process.Signal(s) // it may have ended
		case err := <-done:
			if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
				return exit.ExitCode(), nil
			}
			return exitOK, err
		}
	}
}

package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
)

const usage = `Abshist checks histories for linearizability, and draws them.

  abshist check [flags] FILE...   give the verdict on each history
  abshist view [flags] FILE       draw one, with its violation marked
  abshist test [flags] [packages] explore the schedules of unmodified code, under go test
  abshist version

A FILE is JSON Lines from package abshist, or call/return text from Violin or LiMo.
The FILE - is standard input. Run abshist check -h or abshist view -h for the flags.

Check exits with 0 if linearizable, 1 on a violation, 2 on bad input or usage, 3 if unknown.
`

// The exit codes.
const (
	exitOK        = 0
	exitViolation = 1
	exitBadInput  = 2
	exitUnknown   = 3
)

// A console is the command's standard streams.
type console struct {
	stdin                          io.Reader
	stdout, stderr                 io.Writer
	stdoutTerminal, stderrTerminal bool
}

func main() {
	c := console{os.Stdin, os.Stdout, os.Stderr, isTerminal(os.Stdout), isTerminal(os.Stderr)}
	os.Exit(c.run(os.Args[1:]))
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

func (c console) run(args []string) int {
	if len(args) == 0 {
		fmt.Fprint(c.stderr, usage)
		return exitBadInput
	}
	switch args[0] {
	case "check":
		return c.check(args[1:])
	case "view":
		return c.view(args[1:])
	case "test":
		return c.test(args[1:])
	case "help", "-h", "-help", "--help":
		fmt.Fprint(c.stdout, usage)
		return exitOK
	case "version", "-version", "--version":
		version := "(unknown)"
		if info, ok := debug.ReadBuildInfo(); ok {
			version = info.Main.Version
		}
		fmt.Fprintln(c.stdout, "abshist", version)
		return exitOK
	}
	return c.fail(fmt.Errorf("unknown command %q; use check, view, test, version or help", args[0]))
}

// fail reports bad input or usage.
func (c console) fail(err error) int {
	if errors.Is(err, flag.ErrHelp) {
		return exitOK
	}
	fmt.Fprintln(c.stderr, "abshist:", message(err))
	return exitBadInput
}

// message returns an error as one printable line, without the package's name.
func message(err error) string {
	return plain.Text(strings.NewReplacer("abshist: ", "", "\n", ": ").Replace(err.Error()))
}

// parse returns the file names among args. Flags may come before, between and after them.
func (c console) parse(flags *flag.FlagSet, synopsis string, args []string) (files []string, err error) {
	flags.SetOutput(io.Discard)
	for len(args) > 0 {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			fmt.Fprintf(c.stdout, "usage: abshist %s [flags] %s\n", flags.Name(), synopsis)
			flags.SetOutput(c.stdout)
			flags.PrintDefaults()
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%w; see abshist %s -h", err, flags.Name())
		}
		rest := flags.Args()
		if n := len(args) - len(rest); len(rest) == 0 || n > 0 && args[n-1] == "--" {
			files = append(files, rest...)
			break
		}
		files, args = append(files, rest[0]), rest[1:]
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s needs a FILE, or - for standard input", flags.Name())
	}
	return files, nil
}

package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

func main() {
	r := runner{out: os.Stdout}
	pattern := flag.String("run", "", "try only the mutants whose names match this `regexp`")
	flag.BoolVar(&r.verbose, "v", false, "print the report of each catch")
	flag.DurationVar(&r.timeout, "timeout", time.Minute, "time limit for each mutant's test")
	flag.IntVar(&r.parallel, "parallel", runtime.GOMAXPROCS(0), "how many mutants to try at once")
	flag.Parse()

	mutants, err := choose(*pattern)
	if flag.NArg() > 0 || r.parallel < 1 || r.timeout <= 0 {
		err = errors.New("pass flags only, with -parallel and -timeout above zero; see -h")
	}
	if err == nil {
		r.root, err = moduleRoot()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	allCaught := r.runAll(ctx, mutants)
	if stop(); !allCaught {
		os.Exit(1)
	}
}

// choose returns the mutants whose names match pattern.
func choose(pattern string) ([]mutant, error) {
	names, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-run: %w", err)
	}
	chosen := slices.DeleteFunc(slices.Clone(catalogue), func(m mutant) bool { return !names.MatchString(m.name) })
	if len(chosen) == 0 {
		return nil, fmt.Errorf("-run: no mutant's name matches %q", pattern)
	}
	return chosen, nil
}

func moduleRoot() (string, error) {
	output, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("go env GOMOD: %w", err)
	}
	file := strings.TrimSpace(string(output))
	if filepath.Base(file) != "go.mod" {
		return "", errors.New("no go.mod here; run it from inside the module")
	}
	return filepath.Dir(file), nil
}

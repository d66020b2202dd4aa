// Dirwalk lists the files under some directories, with their sizes, in order of path:
//
//	go run ./examples/dirwalk [-workers n] [path ...]
//
// It follows symbolic links, and lists a file once, by its real path, however many links or roots
// lead to it. Paths that it cannot read go to standard error and make the exit status 1. Names are
// quoted as in Go, so that none can act on the terminal.
//
// The walk, in walk.go, is the case that deadlocks a channel: workers that feed their own queue.
package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"runtime"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("dirwalk: ")
	workers := flag.Int("workers", 4*runtime.GOMAXPROCS(0), "directories to read at once")
	flag.Parse()

	ctx, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, restoreSignals)
	if err := run(ctx, flag.Args(), os.Stdout, os.Stderr, *workers); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, roots []string, stdout, stderr io.Writer, workers int) error {
	if workers < 1 {
		return fmt.Errorf("-workers %d: it must be at least 1", workers)
	}
	if len(roots) == 0 {
		roots = []string{"."}
	}
	entries, problems := walk(ctx, roots, workers)
	if ctx.Err() != nil {
		return fmt.Errorf("stopped after %d entries: %w", entries.Len(), context.Cause(ctx))
	}

	out := bufio.NewWriter(stdout)
	var files, bytes int64
	for e := range entries.All() {
		if !e.dir {
			fmt.Fprintf(out, "%12d  %q\n", e.size, e.path)
			files++
			bytes += e.size
		}
	}
	fmt.Fprintf(out, "%12d  in all (files: %d, directories: %d)\n", bytes, files, int64(entries.Len())-files)
	if err := out.Flush(); err != nil {
		return err
	}

	for p := range problems.All() {
		fmt.Fprintf(stderr, "cannot read %q: %v\n", p.path, p.err)
	}
	if problems.Len() > 0 {
		return fmt.Errorf("the list is incomplete (unreadable paths: %d)", problems.Len())
	}
	return nil
}

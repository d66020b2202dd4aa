package main

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/optset"
)

// An entry is a file or a directory.
type entry struct {
	path string // absolute and free of symbolic links, so all routes to an entry agree on it
	dir  bool
	size int64
}

// A problem is a path that could not be read.
type problem struct {
	path string
	err  error
}

// A walker's workers take directories from a queue and add the subdirectories to the same queue.
// With a channel of any capacity, a tree that is wide enough would leave them all blocked in a send
// and nobody receiving. Enqueue never waits.
type walker struct {
	dirs *hwqueue.Queue[string]
	// pending counts the directories that are queued or being read, and the list of roots until all
	// are added. Only those can add more, so at zero the walk is over.
	pending atomic.Int64

	entries  *optset.Set[entry] // in order of path, like problems
	problems *optset.Set[problem]
}

// walk finds all that can be reached from roots. If ctx ends first, it has found a part.
func walk(ctx context.Context, roots []string, workers int) (*optset.Set[entry], *optset.Set[problem]) {
	w := &walker{
		dirs:     hwqueue.New[string](),
		entries:  optset.NewFunc(func(a, b entry) int { return cmp.Compare(a.path, b.path) }),
		problems: optset.NewFunc(func(a, b problem) int { return cmp.Compare(a.path, b.path) }),
	}
	w.pending.Add(1)
	for _, root := range roots {
		w.check(root, w.follow(root))
	}
	w.finishOne()

	var wg sync.WaitGroup
	for range workers {
		wg.Go(func() {
			for dir := range w.dirs.Consume(ctx) {
				w.read(dir)
				w.finishOne()
			}
		})
	}
	wg.Wait()
	return w.entries, w.problems
}

func (w *walker) finishOne() {
	if w.pending.Add(-1) == 0 {
		w.dirs.Close()
	}
}

func (w *walker) read(dir string) {
	children, err := os.ReadDir(dir) // after an error, those read so far
	w.check(dir, err)
	for _, child := range children {
		path := filepath.Join(dir, child.Name())
		info, err := child.Info()
		switch {
		case err != nil:
			w.check(path, err)
		case info.Mode()&fs.ModeSymlink != 0:
			w.check(path, w.follow(path))
		default:
			w.check(path, w.add(path, info))
		}
	}
}

// follow adds what path leads to.
func (w *walker) follow(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if path, err = resolve(path); err != nil {
		return err
	}
	return w.add(path, info)
}

// add records an entry. Insert is true for just one of the workers that reach it, so no directory
// is read twice and a cycle ends where it closes.
func (w *walker) add(path string, info fs.FileInfo) error {
	if !w.entries.Insert(entry{path: path, dir: info.IsDir(), size: info.Size()}) || !info.IsDir() {
		return nil
	}
	w.pending.Add(1)
	return w.dirs.Enqueue(path)
}

// check records err, if there is one, as a problem with path.
func (w *walker) check(path string, err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // its own message has the path unquoted, control characters and all
	}
	if err != nil {
		w.problems.Insert(problem{path: path, err: err})
	}
}

// resolve returns the absolute path without symbolic links. [filepath.Abs] will not do: it cancels
// ".." against the name before it, even if that is a link.
func resolve(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	cwd, err := os.Getwd()
	if err != nil {
		return "", err
	}
	cwd, err = filepath.EvalSymlinks(cwd)
	return filepath.Join(cwd, path), err
}

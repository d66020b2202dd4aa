//go:build unix

package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A tree is a temporary working directory.
type tree struct {
	*testing.T
	top string
}

func newTree(t *testing.T, files ...string) tree {
	top, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	t.Chdir(top)
	for _, name := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte("12345"), 0o600))
	}
	return tree{t, top}
}

func (t tree) link(name, target string) { require.NoError(t, os.Symlink(target, name)) }

// list runs the program, and returns its output with paths from t's top.
func (t tree) list(workers int, roots ...string) (stdout, stderr string, err error) {
	var out, errs strings.Builder
	err = run(t.Context(), roots, &out, &errs, workers)
	return strings.ReplaceAll(out.String(), t.top+"/", ""), strings.ReplaceAll(errs.String(), t.top+"/", ""), err
}

func TestLinksCyclesAndRepeatedRootsListEachFileOnce(t *testing.T) {
	tree := newTree(t, "a/one", "a/b/two", "outside/three", "unreached/four")
	tree.link("a/b/up", "..")
	tree.link("a/alias", "b/two")
	tree.link("a/out", "../outside")
	tree.link("outside/back", tree.top+"/a")
	stdout, stderr, err := tree.list(8, "a", "a", "./a/b/", tree.top+"/a", "a/one", "a/b/up")
	require.NoError(t, err)
	assert.Empty(t, stderr)
	assert.Equal(t, `
           5  "a/b/two"
           5  "a/one"
           5  "outside/three"
          15  in all (files: 3, directories: 3)
`, "\n"+stdout)
}

func TestDotDotFollowsTheRealParent(t *testing.T) {
	tree := newTree(t, "real/deep/one", "real/two", "other")
	tree.link("short", "real/deep")
	viaRoot, _, err := tree.list(2, "short/..")
	require.NoError(t, err)
	assert.Contains(t, viaRoot, "files: 2, directories: 2")

	t.Chdir(tree.top + "/short")
	viaWorkingDir, _, err := tree.list(2, "..")
	require.NoError(t, err)
	assert.Equal(t, viaRoot, viaWorkingDir)
}

func TestOneWorkerFeedsItselfMoreThanAChannelWouldHold(t *testing.T) {
	tree := newTree(t)
	for i := range 1100 {
		require.NoError(t, os.Mkdir(fmt.Sprint(i), 0o700))
	}
	for _, workers := range []int{1, 16} {
		stdout, _, err := tree.list(workers)
		require.NoError(t, err)
		assert.Contains(t, stdout, "files: 0, directories: 1101")
	}
}

func TestUnreadablePathsAreReportedAndTheRestListed(t *testing.T) {
	tree := newTree(t, "fine")
	tree.link("dangling", "nowhere")
	tree.link("loop", "loop")
	stdout, stderr, err := tree.list(2, ".", "missing")
	require.ErrorContains(t, err, "unreadable paths: 3")
	assert.Contains(t, stdout, `"fine"`)
	assert.Equal(t, `cannot read "dangling": no such file or directory
cannot read "loop": too many levels of symbolic links
cannot read "missing": no such file or directory
`, stderr)
}

func TestAForbiddenDirectoryIsReported(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may read any directory")
	}
	tree := newTree(t)
	require.NoError(t, os.Mkdir("locked", 0))
	_, stderr, err := tree.list(2)
	require.Error(t, err)
	assert.Equal(t, "cannot read \"locked\": permission denied\n", stderr)
}

func TestNamesStayText(t *testing.T) {
	tree := newTree(t, "clear\x1b[2J\nline")
	tree.link("bell\a", "title\x1b]0;x")
	stdout, stderr, err := tree.list(2)
	require.Error(t, err)
	assert.Contains(t, stdout, `"clear\x1b[2J\nline"`)
	assert.Equal(t, `cannot read "bell\a": no such file or directory`+"\n", stderr)
}

func TestACancelledWalkIsAnErrorAndListsNothing(t *testing.T) {
	newTree(t, "a/one")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stdout strings.Builder
	require.ErrorIs(t, run(ctx, nil, &stdout, io.Discard, 2), context.Canceled)
	assert.Empty(t, stdout.String())
}

func TestNoWorkers(t *testing.T) {
	require.ErrorContains(t, run(t.Context(), nil, io.Discard, io.Discard, 0), "-workers 0")
}

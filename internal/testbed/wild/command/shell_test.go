package command

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/commitpoint/commitpoint"

// TestMain installs the command, for these tests alone.
func TestMain(m *testing.M) {
	bin, err := os.MkdirTemp("", "abshist")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin)
	ours, err := filepath.Abs("../../../..")
	if err != nil {
		panic(err)
	}
	os.Setenv("OURS", ours)
	os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	build := exec.Command("sh", "-c", `tool=$(go tool -n abshist) && cp "$tool" "$0/abshist"`, bin) // which Go has cached
	if out, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	m.Run()
}

// run runs a shell command in dir, checks its exit code and that its output matches each pattern, and
// returns the output.
func run(t *testing.T, dir, command string, code int, patterns ...string) string {
	t.Helper()
	cmd := exec.Command("sh", "-c", command)
	cmd.Dir = dir
	if root, _, ok := strings.Cut(dir, userDir); ok { // each user has a cache
		cmd.Env = append(cmd.Environ(), "ABSHIST_CACHE="+root+"cache")
	}
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if got := cmd.ProcessState.ExitCode(); got != code {
		t.Fatalf("%s: exit code %d, want %d\n%s", command, got, code, out)
	}
	mustMatch(t, command, string(out), patterns...)
	return string(out)
}

func mustMatch(t *testing.T, source, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Fatalf("%s: no match for %s in\n%s", source, pattern, text)
		}
	}
}

// replay runs the command that a report ends with, and checks that it gives the same interleaving.
func replay(t *testing.T, dir, report string) {
	t.Helper()
	steps := regexp.MustCompile(`(?s)interleaving, with .*?(ABSHIST_REPLAY=[^\n]*)`).FindStringSubmatch(report)
	if steps == nil {
		t.Fatalf("no interleaving and replay in\n%s", report)
	}
	run(t, dir, steps[1], 1, `\b1 schedule\b`, regexp.QuoteMeta(steps[0]))
}

// A tree has the text of each file, by its path.
type tree map[string]string

func read(t *testing.T, dir string) tree {
	t.Helper()
	files := tree{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var data []byte
			data, err = os.ReadFile(filepath.Join(dir, name))
			files[name] = string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// runLeaving is run, and checks that the command leaves the files in root as they are.
func runLeaving(t *testing.T, root, dir, command string, code int, patterns ...string) string {
	t.Helper()
	before := read(t, root)
	out := run(t, dir, command, code, patterns...)
	if !maps.Equal(before, read(t, root)) {
		t.Errorf("%s has changed a file", command)
	}
	return out
}

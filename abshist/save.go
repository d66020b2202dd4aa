package abshist

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// dirVariable is the environment variable that names a folder for the histories of violations.
const dirVariable = "ABSHIST_DIR"

const commandPath = "github.com/commitpoint/commitpoint/abshist/cmd/abshist"

// save writes v.Trace to a new file, if the environment asks for it, and says so in the report. It
// changes v, so it must run before any other goroutine can see v.
func (v *Violation) save() {
	dir := os.Getenv(dirVariable)
	if dir == "" {
		return
	}
	if run := sched.Current(); run != nil && run.Rehearsal() {
		return
	}
	path, err := v.Trace.saveIn(dir)
	if err != nil {
		v.footers = append(v.footers, fmt.Sprintf("the history could not be saved in %s: %v", dirVariable, err))
		return
	}
	v.File = path
	page := strings.TrimSuffix(path, ".jsonl") + ".html"
	v.footers = append(v.footers,
		"the history is saved in "+path,
		fmt.Sprintf("if your module lacks the viewer: go mod edit -tool %s && go mod tidy", commandPath),
		fmt.Sprintf("to view it: go run %s view -o %s %s", commandPath, shellWord(page), shellWord(path)))
}

func (t *Trace) saveIn(dir string) (path string, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	f, err := os.CreateTemp(dir, "violation-*.jsonl")
	if err != nil {
		return "", err
	}
	if err := t.writeAndClose(f); err != nil {
		_ = os.Remove(f.Name()) // half a history is of no use, and err says why there is none
		return "", err
	}
	return f.Name(), nil
}

// shellWord quotes a path if a shell would split or expand it.
func shellWord(path string) string {
	if !strings.ContainsAny(filepath.ToSlash(path), " \t\n\"'`$&|;<>()[]{}*?!#\\") {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

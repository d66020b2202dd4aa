package passes

import (
	"os"
	"runtime/debug"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
)

// Variable names the environment variable that holds the path of the file which the command prints.
const Variable = "ABSHIST_PASSES"

// A Test is the part of testing.TB that Log needs.
type Test interface {
	Helper()
	Name() string
	Log(args ...any)
}

// Log logs the account of a pass, and adds it to that file if there is one.
func Log(t Test, account string) {
	t.Helper()
	t.Log(account)
	path := os.Getenv(Variable)
	if path == "" {
		return
	}
	name := plain.Text(t.Name())
	if info, ok := debug.ReadBuildInfo(); ok && info.Path != "" {
		name += " in " + strings.TrimSuffix(info.Path, ".test")
	}
	// One write, since the tests of several packages run at once.
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		defer f.Close()
		_, err = f.WriteString("--- " + name + "\n    " + strings.ReplaceAll(account, "\n", "\n    ") + "\n")
	}
	if err != nil {
		t.Log("abshist test cannot show this without -v:", err)
	}
}

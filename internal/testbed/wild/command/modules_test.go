package command

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const userDir = "a user"

// newUser copies testdata/user, in which module app tests module lib. It returns the copy and app in it.
func newUser(t *testing.T) (root, app string) {
	t.Helper()
	t.Parallel()
	root = filepath.Join(t.TempDir(), userDir)
	app = filepath.Join(root, "app")
	if err := os.CopyFS(root, os.DirFS("testdata/user")); err != nil {
		t.Fatal(err)
	}
	run(t, app, `cp "$OURS/go.sum" . && go mod edit -replace "`+module+`=$OURS" && go mod tidy`, 0)
	return root, app
}

// quickly is for the layouts in which Go cannot take this module's packages from its cache.
const quickly = "-gcflags='" + module + "/...=-N -l -dwarf=false'"

// lostUpdate is what a report on lib's counter must show.
var lostUpdate = []string{`the count is 1 \(at app/app_test.go:\d+\)`, `Store v2 = 1 +lib/lib.go:17 `, `\tapp\b`}

func TestAModule(t *testing.T) {
	root, app := newUser(t)
	replay(t, app, runLeaving(t, root, app, "abshist test", 1, lostUpdate...))
	runLeaving(t, root, root, "abshist test -C app -v -run Old .", 0, `PASS: TestOldLoopVariables`)
	if views := run(t, app, `ls "$ABSHIST_CACHE/views"`, 0); strings.Count(views, "\n") != 1 {
		t.Errorf("one view should have served all three runs:\n%s", views)
	}

	run(t, root, `sed 's/atomic.StoreInt32.*/atomic.AddInt32(n, 1)/' lib/lib.go >mended && mv mended lib/lib.go`, 0)
	run(t, app, "abshist test -run Counter", 0, `(?m)^ok\s+app\b.*\n--- TestCounter in app\n(.*\n)?.*exhausted up to 2`)

	run(t, root, `echo 'var _ int = "text"' >>lib/lib.go`, 0)
	run(t, app, "abshist test", 1, `lib/lib.go:\d+:\d+: cannot use "text"`, `build failed`)
}

func TestOurStructuresBesideRewrittenCode(t *testing.T) {
	_, app := newUser(t)
	run(t, app, "abshist test -v "+quickly+" ./ours", 0, `PASS: TestOurs`)
}

func TestAVendoredModule(t *testing.T) {
	root, app := newUser(t)
	run(t, app, "go mod vendor", 0)
	runLeaving(t, root, app, "abshist test -v "+quickly, 1, append(lostUpdate, `PASS: TestOld`)...)
}

func TestAWorkspace(t *testing.T) {
	root, _ := newUser(t)
	run(t, root, "go work init app lib && go list -deps -test ./app", 0)
	runLeaving(t, root, root, "abshist test -v ./app", 1, append(lostUpdate, `PASS: TestOld`)...)
}

func TestAssemblyAndCgoAreListed(t *testing.T) {
	_, app := newUser(t)
	if runtime.GOARCH != "amd64" || run(t, app, "go env CGO_ENABLED", 0) != "1\n" {
		t.Skip("needs amd64 and a C compiler")
	}
	run(t, app, "abshist test -v ./native", 0,
		`passed: not exhausted\n`, `assembly \(one\) at asm/asm.go:6\n`, `cgo \(C.two\) at native/native.go:13\n`)
}

func TestAVersionThatDoesNotFit(t *testing.T) {
	root, app := newUser(t)
	run(t, root, `mkdir later && cd "$OURS" && cp -R go.mod abshist internal timestamp hwqueue "$OLDPWD/later"`, 0)
	run(t, root, `sed 's/HostVersion = /&9/' "$OURS/internal/sched/host.go" >later/internal/sched/host.go`, 0)
	run(t, app, "go mod edit -replace "+module+"=../later && abshist test", 2, `version does not fit`, `go mod edit -tool`)
}

func TestNothingToExplore(t *testing.T) {
	root, _ := newUser(t)
	run(t, root, "abshist test", 2, `no go.mod here`)
	run(t, root, "abshist test -C lib", 0, `no test imports package hunt or explore`, `no test files`)
	run(t, root, "abshist test -C app ./missing", 1, `directory not found`)
}

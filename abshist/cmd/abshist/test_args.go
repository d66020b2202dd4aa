package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/overlay"
)

// testArgs is what must be known of go test's arguments to tell what it will compile.
type testArgs struct {
	packages     []string
	tags         []string
	build        []string // the other flags that select files
	mod, modFile string
	verbose      bool     // go test shows what the tests log
	rest         []string // all but -tags and -mod
}

// The flags of go test, by whether they take the next argument. Any other is the test binary's.
var (
	switches = strings.Fields(`a artifacts asan benchmem buildvcs c cover failfast fullpath json linkshared modcacherw msan n
		race short trimpath v work x`)
	valued = strings.Fields(`asmflags bench benchtime blockprofile blockprofilerate buildmode compiler count covermode coverpkg
		coverprofile cpu cpuprofile exec fuzz fuzzminimizetime fuzztime gccgoflags gcflags installsuffix ldflags list memprofile
		memprofilerate mod modfile mutexprofile mutexprofilefraction o outputdir overlay p parallel pgo pkgdir run shuffle skip
		tags timeout toolexec trace vet`)
)

// splitFlag returns the name "" if arg is no flag.
func splitFlag(arg string) (name, value string, inline bool) {
	if !strings.HasPrefix(arg, "-") {
		return "", "", false
	}
	name, value, inline = strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
	return strings.TrimPrefix(name, "test."), value, inline
}

// parseTestArgs reads args as go test does, after the flags of GOFLAGS.
func parseTestArgs(goFlags, args []string) (testArgs, error) {
	var t testArgs
	for _, arg := range goFlags {
		name, value, _ := splitFlag(arg)
		if err := t.set(name, value); err != nil {
			return t, err
		}
	}
	listEnded := false // by a flag after it, or by one of the test binary's
	for len(args) > 0 && args[0] != "--" {
		name, value, inline := splitFlag(args[0])
		taken := 1
		switch {
		case name == "args":
			taken = len(args)
		case name == "" && !listEnded:
			t.packages = append(t.packages, args[0])
		case slices.Contains(valued, name) && !inline && len(args) > 1:
			value, taken = args[1], 2
		}
		if name != "" && (t.packages != nil || !slices.Contains(valued, name) && !slices.Contains(switches, name)) {
			listEnded = true
		}
		if err := t.set(name, value); err != nil {
			return t, err
		}
		if name != "tags" && name != "mod" {
			t.rest = append(t.rest, args[:taken]...)
		}
		args = args[taken:]
	}
	t.rest = append(t.rest, args...)
	return t, nil
}

func (t *testArgs) set(name, value string) error {
	if slices.Contains([]string{"race", "msan", "asan", "mod", "modfile"}, name) {
		t.build = append(t.build, strings.TrimSuffix("-"+name+"="+value, "="))
	}
	switch name {
	case "tags":
		t.tags = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
	case "v", "json":
		t.verbose = t.verbose || value != "false"
	case "mod":
		t.mod = value
	case "modfile":
		t.modFile = value
	case "overlay":
		return errors.New("-overlay cannot be used: the rewritten view is an overlay itself")
	case "cover", "covermode", "coverpkg", "coverprofile":
		if value != "false" {
			return errors.New("-" + name + " cannot be used: Go measures coverage on the files on disk, which are not rewritten; use go test for it")
		}
	}
	return nil
}

// command returns what to type to build the same view again.
func (t *testArgs) command(dir string, env overlay.Env) string {
	command := "abshist test"
	if goMod, err := os.ReadFile(env.GOMOD); err == nil && toolDirective.Match(goMod) {
		command = "go tool " + command
	}
	if t.tags != nil {
		command += " -tags " + strings.Join(t.tags, ",")
	}
	if path := t.modFile; path != "" {
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path) // a replay runs in the package's directory
		}
		command += " -modfile " + path
	}
	return command
}

var toolDirective = regexp.MustCompile(`(?m)^(tool)?\s+\S+/abshist/cmd/abshist\s`)

package overlay

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// Env is what the go command says of itself.
type Env struct {
	GOARCH, GOFLAGS, GOMOD, GOMODCACHE, GOROOT, GOVERSION, GOWORK string
}

// ReadEnv asks the go command, in dir.
func ReadEnv(dir string) (Env, error) {
	cmd := exec.Command("go", "env", "-json", "GOARCH", "GOFLAGS", "GOMOD", "GOMODCACHE", "GOROOT", "GOVERSION", "GOWORK")
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return Env{}, fmt.Errorf("go env: %w\n%s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	var env Env
	if err := json.Unmarshal(out, &env); err != nil {
		return Env{}, fmt.Errorf("go env: %w", err)
	}
	if env.GOWORK == "off" {
		env.GOWORK = ""
	}
	if env.GOWORK == "" && (env.GOMOD == "" || env.GOMOD == os.DevNull) {
		return Env{}, errors.New("no go.mod here or above; run this command in the module whose tests it is to run")
	}
	if theirs := version.Lang(env.GOVERSION); version.IsValid(runtime.Version()) && version.Compare(theirs, runtime.Version()) > 0 {
		return Env{}, fmt.Errorf("this command was built with %s, and cannot read code for %s; install it again", runtime.Version(), theirs)
	}
	return env, nil
}

// A program is the packages of a request and all that they import.
type program struct {
	Request
	sched     *packages.Package
	rewritten []*packages.Package // each after those that it imports
	ours      []*packages.Package // this module's, and what they import from other modules
}

func load(req Request) (*program, error) {
	roots, err := packages.Load(&packages.Config{
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule,
		Dir:  req.Dir, BuildFlags: req.Flags, Tests: true,
		Env: append(os.Environ(), "GOPACKAGESDRIVER=off"),
	}, req.Patterns...)
	if err != nil {
		return nil, err
	}
	p := &program{Request: req}
	var tested, ours []*packages.Package
	for _, pkg := range roots {
		if pkg.Name != "main" || !strings.HasSuffix(pkg.ID, ".test") { // the go command writes those
			tested = append(tested, pkg)
		}
	}
	for pkg := range packages.Postorder(tested) {
		if pkg.PkgPath == explorer && isOurs(pkg) {
			p.sched = pkg.Imports[schedPath]
		}
	}
	if p.sched == nil {
		return nil, ErrNoExplorer
	}
	packages.Visit(tested, func(pkg *packages.Package) bool { return !p.isStandard(pkg) && !isOurs(pkg) }, func(pkg *packages.Package) {
		if isOurs(pkg) {
			ours = append(ours, pkg)
		} else if !p.isStandard(pkg) {
			p.rewritten = append(p.rewritten, pkg)
		}
	})
	for pkg := range packages.Postorder(ours) {
		if !p.isStandard(pkg) {
			p.ours = append(p.ours, pkg)
		}
	}
	return p, p.checkVersion()
}

func isOurs(pkg *packages.Package) bool { return pkg.Module != nil && pkg.Module.Path == module }

func (p *program) isStandard(pkg *packages.Package) bool {
	return pkg.Module == nil && within(pkg.Dir, filepath.Join(p.Env.GOROOT, "src"))
}

func (p *program) inModuleCache(path string) bool { return within(path, p.Env.GOMODCACHE) }

func within(path, dir string) bool {
	return strings.HasPrefix(path, filepath.Clean(dir)+string(filepath.Separator))
}

var hostVersion = regexp.MustCompile(`(?m)^const HostVersion = (\d+)\b`)

// checkVersion makes sure that the stand-ins in this command fit the explorer that the tests import.
func (p *program) checkVersion() error {
	for _, path := range p.sched.GoFiles {
		src, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if m := hostVersion.FindSubmatch(src); m != nil && string(m[1]) == strconv.Itoa(sched.HostVersion) {
			return nil
		}
	}
	theirs := p.sched.Module.Version
	if r := p.sched.Module.Replace; theirs == "" || r != nil && r.Version == "" {
		theirs = "in " + p.sched.Module.Dir
	}
	return fmt.Errorf("this command's version does not fit %s %s, which the tests import; "+
		"use one version for both: go mod edit -tool %[1]s/abshist/cmd/abshist, go mod tidy, and then go tool abshist test", module, theirs)
}

// moduleFile returns the file whose replace directives count.
func (p *program) moduleFile() string {
	switch {
	case p.Env.GOWORK != "":
		return p.Env.GOWORK
	case p.ModFile == "":
		return p.Env.GOMOD
	case filepath.IsAbs(p.ModFile):
		return p.ModFile
	default:
		return filepath.Join(p.Dir, p.ModFile)
	}
}

// key returns a digest of all that the view depends on. A file in the module cache never changes.
func (p *program) key() (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	h := sha256.New()
	fmt.Fprintf(h, "%q %q\n", p.Env, p.Command)
	files := []string{self, p.moduleFile()}
	for _, list := range [][]*packages.Package{p.rewritten, p.ours} {
		for _, pkg := range list {
			fmt.Fprintf(h, "%q %q %d\n", pkg.ID, goVersion(pkg), len(pkg.Errors))
			files = append(files, pkg.GoFiles...)
		}
	}
	for _, path := range files {
		var src []byte
		if !p.inModuleCache(path) {
			if src, err = os.ReadFile(path); err != nil {
				return "", err
			}
		}
		fmt.Fprintf(h, "%q %d\n%s", path, len(src), src)
	}
	return digest(h.Sum(nil)), nil
}

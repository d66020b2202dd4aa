package overlay

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/rewrite"
	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin"
)

const (
	module    = "github.com/commitpoint/commitpoint"
	schedPath = module + "/internal/sched"
	explorer  = module + "/abshist/explore"
	// standIns is where the stand-ins appear in the view, and unchanged where copies of the packages
	// that both this module and rewritten code import do.
	standIns  = module + "/abshist/standin"
	unchanged = standIns + "/unchanged"
)

// ErrNoExplorer means that the packages do not import this module's explorer.
var ErrNoExplorer = errors.New("no test imports package hunt or explore, so nothing is rewritten or explored")

// A Request says what to build.
type Request struct {
	Env      Env
	Dir      string   // where the go command runs
	Patterns []string // the packages to test
	Flags    []string // the build flags that decide which files are compiled
	ModFile  string   // the value of -modfile, if any
	Command  string   // how a report should spell this command
}

// A View is a prepared overlay.
type View struct {
	File string // for -overlay
	Mod  string // for -mod, if the view needs a certain one
	// Broken has the first error of a package that does not type-check, and was left as it is. The go
	// command is expected to report it too.
	Broken error
}

// Prepare returns the view for a request, from the cache if no input has changed.
func Prepare(req Request) (View, error) {
	p, err := load(req)
	if err != nil {
		return View{}, err
	}
	c, err := openCache()
	if err != nil {
		return View{}, err
	}
	key, err := p.key()
	if err != nil {
		return View{}, err
	}
	dir := c.path("views", key)
	view := View{File: filepath.Join(dir, "overlay.json")}
	if p.vendorDir() != "" {
		view.Mod = "readonly"
	}
	b := &builder{program: p, cache: c, files: map[string][]byte{}, copied: map[string]*packages.Module{}}
	if c.has(dir) && c.holdsCopies(dir) {
		return view, nil
	}
	c.trim()
	if err := b.build(); err != nil {
		return View{}, err
	}
	if view.Broken = b.broken; b.broken != nil {
		dir += "-broken" // so that the next run learns of it too
		view.File = filepath.Join(dir, "overlay.json")
	}
	return view, b.write(dir)
}

// A builder makes one view.
type builder struct {
	*program
	cache  cache
	files  map[string][]byte           // what the go command is to see, by path
	copied map[string]*packages.Module // by the directory of the copy
	broken error
}

func (b *builder) build() error {
	sources, err := standin.Sources(standIns)
	if err != nil {
		return err
	}
	names, err := standin.Names()
	if err != nil {
		return err
	}
	fset := token.NewFileSet()
	if err := b.rewriteAll(newChecker(fset, b.program), rewrite.New(fset, standIns, names)); err != nil {
		return err
	}
	if err := b.keepUnchanged(sources); err != nil {
		return err
	}
	// In package sched itself, this would have all that imports it compiled again.
	sources[explorer+"/rewritten.go"] = fmt.Appendf(nil, "package explore\n\nimport %q\n\nfunc init() { sched.Rewritten = %q }\n", schedPath, b.Command)

	root := filepath.Dir(filepath.Dir(b.sched.Dir))
	for name, src := range sources {
		b.put(b.sched.Module, filepath.Join(root, filepath.FromSlash(strings.TrimPrefix(name, module))), src)
	}
	return b.replaceModules()
}

// rewriteAll rewrites each file once, though a package and its variants under test share files.
func (b *builder) rewriteAll(c *checker, r *rewrite.Rewriter) error {
	done := map[string]bool{}
	for _, pkg := range b.rewritten {
		checked, err := c.check(pkg)
		if err != nil {
			return err
		}
		if checked.err != nil {
			if b.broken == nil {
				b.broken = checked.err
			}
			continue
		}
		for _, f := range checked.files {
			r.Declare(f.syntax, checked.info)
		}
		for _, f := range checked.files {
			if done[f.path] {
				continue
			}
			done[f.path] = true
			// A file in a copied module needs its line directive even if nothing else has changed.
			if out, changed := r.File(f.syntax, f.src, checked.info, checked.info.FileVersions[f.syntax]); changed || b.inModuleCache(f.path) {
				b.put(pkg.Module, f.path, out)
			}
		}
	}
	return nil
}

// keepUnchanged gives this module its own copies of the packages that it shares with rewritten code.
// Otherwise an atomic of package step, which wraps one of theirs, would take two steps.
func (b *builder) keepUnchanged(sources map[string][]byte) error {
	var pairs []string
	for _, pkg := range b.ours {
		if !isOurs(pkg) {
			pairs = append(pairs, strconv.Quote(pkg.PkgPath), strconv.Quote(unchanged+"/"+pkg.PkgPath))
		}
	}
	if !slices.ContainsFunc(b.ours, func(pkg *packages.Package) bool { return slices.Contains(b.rewritten, pkg) }) {
		return nil
	}
	imports := strings.NewReplacer(pairs...)
	for _, pkg := range b.ours {
		for _, path := range pkg.GoFiles {
			src, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			out := imports.Replace(string(src))
			if !isOurs(pkg) {
				sources[unchanged+"/"+pkg.PkgPath+"/"+filepath.Base(path)] = []byte(out)
			} else if out != string(src) {
				b.put(pkg.Module, path, []byte(out))
			}
		}
	}
	return nil
}

// put has the go command see src in place of a file of module m.
func (b *builder) put(m *packages.Module, path string, src []byte) {
	if b.inModuleCache(path) {
		inCache, _ := filepath.Rel(b.Env.GOMODCACHE, m.Dir) // both are absolute
		dir := b.cache.path("modules", digest([]byte(inCache)), filepath.Base(inCache))
		b.copied[dir] = m
		path = dir + strings.TrimPrefix(path, m.Dir)
	}
	b.files[path] = src
}

// write stores the view in dir.
func (b *builder) write(dir string) error {
	for copyDir, m := range b.copied {
		if err := b.cache.copyModule(copyDir, m); err != nil {
			return err
		}
	}
	return b.cache.create(dir, func(tmp string) error {
		replace := map[string]string{}
		for path, src := range b.files {
			name := digest([]byte(path)) + "-" + filepath.Base(path)
			replace[path] = filepath.Join(dir, name)
			if err := os.WriteFile(filepath.Join(tmp, name), src, 0o666); err != nil {
				return err
			}
		}
		data, err := json.Marshal(struct{ Replace map[string]string }{replace})
		if err != nil {
			return err
		}
		copies := strings.Join(slices.Collect(maps.Keys(b.copied)), "\n")
		return errors.Join(
			os.WriteFile(filepath.Join(tmp, "overlay.json"), data, 0o666),
			os.WriteFile(filepath.Join(tmp, copiesFile), []byte(copies), 0o666))
	})
}

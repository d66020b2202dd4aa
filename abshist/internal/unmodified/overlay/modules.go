package overlay

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/packages"
)

// replaceModules points go.mod, or go.work, to the modules that are copied or vendored.
func (b *builder) replaceModules() error {
	dirs := maps.Clone(b.copied)
	if vendor := b.vendorDir(); vendor != "" {
		if err := b.unvendor(vendor, dirs); err != nil {
			return err
		}
	}
	path := b.moduleFile()
	src, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var (
		syntax  *modfile.FileSyntax
		replace func(oldPath, oldVersion, newPath, newVersion string) error
	)
	if b.Env.GOWORK != "" {
		f, err := modfile.ParseWork(path, src, nil)
		if err != nil {
			return err
		}
		syntax, replace = f.Syntax, f.AddReplace
	} else {
		f, err := modfile.Parse(path, src, nil)
		if err != nil {
			return err
		}
		syntax, replace = f.Syntax, f.AddReplace
	}
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		if err := replace(dirs[dir].Path, dirs[dir].Version, dir, ""); err != nil {
			return err
		}
	}
	syntax.Cleanup()
	b.files[path] = modfile.Format(syntax)
	return nil
}

// vendorDir returns the directory that the program's dependencies are vendored in, or "".
func (p *program) vendorDir() string {
	if p.sched.Module.Dir != "" {
		return ""
	}
	return strings.TrimSuffix(p.sched.Dir, filepath.FromSlash("/"+schedPath))
}

// vendoredModule matches a module's path, version and Go version in vendor/modules.txt.
var vendoredModule = regexp.MustCompile(`(?m)^# (\S+) (v\S+).*\n(?:## .*?(go [^;\s]+))?`)

// unvendor makes a module of each directory in vendor, and adds it to dirs. The go command takes no
// package from there that modules.txt does not list, and reads that file past the overlay.
func (b *builder) unvendor(vendor string, dirs map[string]*packages.Module) error {
	list, err := os.ReadFile(filepath.Join(vendor, "modules.txt"))
	for _, m := range vendoredModule.FindAllStringSubmatch(string(list), -1) {
		dir := filepath.Join(vendor, filepath.FromSlash(m[1]))
		dirs[dir] = &packages.Module{Path: m[1], Version: m[2]}
		b.files[filepath.Join(dir, "go.mod")] = fmt.Appendf(nil, "module %s\n%s\n", m[1], m[3])
	}
	return err
}

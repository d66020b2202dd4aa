package overlay

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// replaceModules points go.mod, or go.work, to the copies of modules.
func (b *builder) replaceModules() error {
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
	for _, dir := range slices.Sorted(maps.Keys(b.copied)) {
		if err := replace(b.copied[dir].Path, b.copied[dir].Version, dir, ""); err != nil {
			return err
		}
	}
	syntax.Cleanup()
	b.files[path] = modfile.Format(syntax)
	return nil
}

// listVendored adds packages to vendor/modules.txt. This module's vendored files are in root.
func (b *builder) listVendored(root string, added []string) error {
	path := filepath.Join(strings.TrimSuffix(root, filepath.FromSlash(module)), "modules.txt")
	src, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, after, ok := bytes.Cut(src, []byte("\n"+schedPath))
	if !ok {
		return fmt.Errorf("%s does not list %s; run go mod vendor", path, schedPath)
	}
	b.files[path] = slices.Concat(before, []byte("\n"+strings.Join(added, "\n")), after)
	return nil
}

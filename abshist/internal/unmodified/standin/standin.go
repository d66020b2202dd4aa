package standin

import (
	"bytes"
	"embed"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strings"
)

const home = "github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin"

//go:embed lang run std
var files embed.FS

// Sources returns the stand-ins as they read when moved to the import path root, by their package's
// path and their file's name.
func Sources(root string) (map[string][]byte, error) {
	sources := map[string][]byte{}
	return sources, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		src, err := files.ReadFile(name)
		sources[path.Join(root, name)] = bytes.ReplaceAll(src, []byte(home), []byte(root))
		return err
	})
}

// Names returns the names that have a stand-in, by the path of their standard package.
func Names() (map[string]map[string]bool, error) {
	sources, err := Sources("")
	if err != nil {
		return nil, err
	}
	names := map[string]map[string]bool{}
	for name, src := range sources {
		pkg, ok := strings.CutPrefix(path.Dir(name), "std/")
		if !ok {
			continue
		}
		f, err := parser.ParseFile(token.NewFileSet(), name, src, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		if names[pkg] == nil {
			names[pkg] = map[string]bool{}
		}
		for _, name := range declared(f) {
			names[pkg][name] = true
		}
	}
	return names, nil
}

// declared returns the names that a file declares at the top level.
func declared(f *ast.File) (names []string) {
	ast.Inspect(f, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if n.Recv == nil {
				names = append(names, n.Name.Name)
			}
		case *ast.TypeSpec:
			names = append(names, n.Name.Name)
		case *ast.ValueSpec:
			for _, id := range n.Names {
				names = append(names, id.Name)
			}
		}
		return false
	})
	return names
}

package overlay

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"

	"golang.org/x/tools/go/packages"
)

// A checker type-checks packages from their source. Package packages could, but it would either
// compile what is about to be replaced or read every function of the standard library, and for cgo it
// would give generated files in place of the user's.
type checker struct {
	*program
	fset    *token.FileSet
	bodies  map[*packages.Package]bool // whose functions matter
	checked map[*packages.Package]*checked
	sources map[string]*source
}

type checked struct {
	types *types.Package
	info  *types.Info
	files []*source
	err   error // the first that the compiler is sure to report too
}

type source struct {
	path   string
	src    []byte
	syntax *ast.File
	err    error
}

func newChecker(fset *token.FileSet, p *program) *checker {
	c := &checker{
		program: p, fset: fset,
		bodies: map[*packages.Package]bool{}, checked: map[*packages.Package]*checked{}, sources: map[string]*source{},
	}
	for _, pkg := range p.rewritten {
		c.bodies[pkg] = true
	}
	return c
}

// check fails only if it cannot read a file.
func (c *checker) check(pkg *packages.Package) (*checked, error) {
	if done := c.checked[pkg]; done != nil {
		return done, nil
	}
	result := &checked{types: types.Unsafe}
	c.checked[pkg] = result
	if pkg.PkgPath == "unsafe" {
		return result, nil
	}
	fail := func(err error) {
		if result.err == nil {
			result.err = err
		}
	}
	imported := importer{}
	for path, dep := range pkg.Imports {
		done, err := c.check(dep)
		if err != nil {
			return nil, err
		}
		imported[path] = done.types
	}
	var syntax []*ast.File
	for _, path := range pkg.GoFiles {
		s, err := c.parse(path)
		if err != nil {
			return nil, err
		}
		fail(s.err)
		result.files, syntax = append(result.files, s), append(syntax, s.syntax)
	}
	if c.bodies[pkg] {
		result.info = &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Implicits: map[ast.Node]types.Object{}, FileVersions: map[*ast.File]string{},
		}
	}
	config := types.Config{
		Importer: imported, GoVersion: goVersion(pkg), Sizes: types.SizesFor("gc", c.Env.GOARCH),
		IgnoreFuncBodies: !c.bodies[pkg], FakeImportC: true, Error: func(error) {},
	}
	var err error
	if result.types, err = config.Check(pkg.PkgPath, c.fset, syntax, result.info); !slices.ContainsFunc(syntax, importsC) {
		fail(err) // C's names have no types here, which leads to errors that are none
	}
	return result, nil
}

func (c *checker) parse(path string) (*source, error) {
	if s := c.sources[path]; s != nil {
		return s, nil
	}
	src, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	s := &source{path: path, src: src}
	s.syntax, s.err = parser.ParseFile(c.fset, path, src, parser.ParseComments|parser.SkipObjectResolution)
	c.sources[path] = s
	return s, nil
}

func importsC(f *ast.File) bool {
	return slices.ContainsFunc(f.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
}

// goVersion returns the language version of a package, or "" for the newest.
func goVersion(pkg *packages.Package) string {
	switch {
	case pkg.Module == nil:
		return ""
	case pkg.Module.GoVersion == "":
		return "go1.16" // as the go command assumes
	default:
		return "go" + pkg.Module.GoVersion
	}
}

type importer map[string]*types.Package

func (i importer) Import(path string) (*types.Package, error) {
	if pkg := i[path]; pkg != nil {
		return pkg, nil
	}
	return nil, fmt.Errorf("no package %s", path)
}

package rewrite

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Rewriter rewrites the files of one program.
type Rewriter struct {
	fset     *token.FileSet
	root     string
	standIns map[string]map[string]bool
	opaque   map[types.Object]string // functions without a body, and why they cannot be scheduled
}

// New returns a Rewriter. standIns has, by the path of a standard package, the names that
// root/std/path replaces. Package lang is root/lang.
func New(fset *token.FileSet, root string, standIns map[string]map[string]bool) *Rewriter {
	return &Rewriter{fset: fset, root: root, standIns: standIns, opaque: map[types.Object]string{}}
}

// prefix starts each name that the rewriter declares.
const prefix = "_abshist_"

// generics is the oldest language version that a file can ask for. It has type parameters, and still
// shares a loop's variables between iterations, as all older ones do.
const generics = "go1.21"

// A file is a file that is being rewritten.
type file struct {
	*Rewriter
	editor
	syntax *ast.File
	info   *types.Info

	stack   []ast.Node            // the node being visited, after its ancestors
	imports map[string]string     // the names of the imports to add, by path
	needed  map[string]bool       // the file's own imports that are still used; see importKey
	notes   map[ast.Stmt][]string // calls to put before a statement
	tail    strings.Builder       // declarations to add
}

// File returns the rewritten source of a file whose language version is goVersion, and whether that
// does anything new. Either way it reports the positions of the original. Call Declare first, for
// the file's package and all that it imports.
func (r *Rewriter) File(syntax *ast.File, src []byte, info *types.Info, goVersion string) (out []byte, changed bool) {
	f := &file{
		Rewriter: r, editor: editor{file: r.fset.File(syntax.FileStart), src: src}, syntax: syntax, info: info,
		imports: map[string]string{}, needed: map[string]bool{}, notes: map[ast.Stmt][]string{},
	}
	ast.Inspect(syntax, func(n ast.Node) bool {
		if n != nil {
			f.stack = append(f.stack, n)
		} else {
			f.visit(f.ancestor(0))
			f.stack = f.stack[:len(f.stack)-1]
		}
		return true
	})
	f.wrapLinknames()

	var b bytes.Buffer
	if changed = len(f.imports) > 0; changed {
		f.fixImports()
		if version.Compare(goVersion, generics) < 0 {
			f.dropBuildLine()
			fmt.Fprintf(&b, "//go:build %s\n\n", generics)
		}
	}
	body := strings.TrimPrefix(f.between(syntax.FileStart, syntax.FileEnd), "\ufeff")
	fmt.Fprintf(&b, "//line %s:1:1\n%s\n%s", f.file.Name(), body, &f.tail)
	return b.Bytes(), changed
}

// ancestor returns the node that is n levels above the one being visited.
func (f *file) ancestor(n int) ast.Node { return f.stack[len(f.stack)-1-n] }

// user returns the expression being visited with its parentheses, and the node that holds it.
func (f *file) user() (self, parent ast.Node) {
	for n := 1; ; n++ {
		if _, ok := f.ancestor(n).(*ast.ParenExpr); !ok {
			return f.ancestor(n - 1), f.ancestor(n)
		}
	}
}

// visit rewrites a node whose children have been rewritten.
func (f *file) visit(n ast.Node) {
	switch n := n.(type) {
	case *ast.Ident:
		if selector, ok := f.ancestor(1).(*ast.SelectorExpr); !ok || selector.Sel != n && f.qualifier(selector) == nil {
			f.name(n, n, nil)
		}
	case *ast.SelectorExpr:
		f.name(n, n.Sel, f.qualifier(n))
	case *ast.CallExpr:
		f.noteStreams(n)
		f.markCallbacks(n)
		f.builtin(n)
		f.noteAddress(n)
	case *ast.UnaryExpr:
		f.receive(n)
	case *ast.SendStmt:
		f.send(n)
	case *ast.SelectStmt:
		f.selectStmt(n)
	case *ast.RangeStmt:
		f.rangeStmt(n)
	case *ast.GoStmt:
		f.goStmt(n)
	case *ast.IndexExpr:
		f.mapIndex(n)
	case *ast.CompositeLit:
		f.mapLiteral(n)
	case *ast.FuncDecl:
		f.markWriter(n)
	}
	if stmt, ok := n.(ast.Stmt); ok && f.notes[stmt] != nil {
		f.replace(stmt, "%s; %s", strings.Join(f.notes[stmt], "; "), f.text(stmt))
	}
}

// qualifier returns the import that s names a member of, or nil.
func (f *file) qualifier(s *ast.SelectorExpr) *types.PkgName {
	id, _ := s.X.(*ast.Ident)
	pkg, _ := f.info.Uses[id].(*types.PkgName)
	return pkg
}

// name rewrites e, which is id alone, or id after a package's name or a value.
func (f *file) name(e ast.Expr, id *ast.Ident, qualifier *types.PkgName) {
	if qualifier != nil && qualifier.Imported().Path() == "C" {
		f.cgo(e, id)
		return
	}
	obj := f.info.Uses[id]
	if obj == nil || obj.Pkg() == nil {
		return
	}
	path := obj.Pkg().Path()
	if obj.Parent() == obj.Pkg().Scope() {
		if f.standIns[path][obj.Name()] {
			f.replace(e, "%s.%s", f.use(f.root+"/std/"+path), obj.Name())
			return
		}
		f.needed[importKey(qualifier, path)] = true
	}
	if s, ok := e.(*ast.SelectorExpr); ok && path == "context" && obj.Name() == "Err" && !f.info.Types[s.X].IsType() {
		f.replace(s.X, "%s(%s)", f.lang("Context"), f.text(s.X))
	}
	f.noteUnseen(e, obj)
}

// importKey identifies one of a file's imports. The qualifier is nil for a dot import.
func importKey(qualifier *types.PkgName, path string) string {
	if qualifier == nil {
		return ". " + path
	}
	return qualifier.Name() + " " + path
}

// use imports a package, and returns its name.
func (f *file) use(path string) string {
	if f.imports[path] == "" {
		f.imports[path] = prefix + "pkg" + strconv.Itoa(len(f.imports))
	}
	return f.imports[path]
}

// lang returns the qualified name of a function of package lang.
func (f *file) lang(name string) string { return f.use(f.root+"/lang") + "." + name }

// fixImports adds the stand-ins' imports, and blanks those that they have left without a use.
func (f *file) fixImports() {
	for _, spec := range f.syntax.Imports {
		name := f.info.PkgNameOf(spec)
		if name == nil {
			continue
		}
		if path := name.Imported().Path(); f.standIns[path] != nil && !f.needed[importKey(name, path)] {
			f.replace(spec, "_ %q", path)
		}
	}
	clause := f.syntax.Name.Name
	for _, path := range slices.Sorted(maps.Keys(f.imports)) {
		clause += fmt.Sprintf("; import %s %q", f.imports[path], path)
	}
	f.replace(f.syntax.Name, "%s", clause)
}

// dropBuildLine removes the file's build constraint, which the build is known to meet.
func (f *file) dropBuildLine() {
	for _, group := range f.syntax.Comments {
		for _, c := range group.List {
			if c.Pos() < f.syntax.Package && strings.HasPrefix(c.Text, "//go:build") {
				f.replaceExactly(c.Pos(), c.End(), "//")
			}
		}
	}
}

// structure returns the underlying type of e. For a type parameter it is that of some type which the
// constraint allows.
func (f *file) structure(e ast.Expr) types.Type {
	switch t := types.Unalias(f.info.TypeOf(e)).(type) {
	case nil:
		return nil
	case *types.TypeParam:
		return someTerm(t.Underlying())
	default:
		return t.Underlying()
	}
}

// someTerm returns the underlying type of a constraint's first term, or nil if it has none.
func someTerm(t types.Type) types.Type {
	switch t := t.Underlying().(type) {
	case *types.Union:
		return someTerm(t.Term(0).Type())
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if term := someTerm(embedded); term != nil {
				return term
			}
		}
		return nil
	default:
		return t
	}
}

package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
)

// The parts of the standard library that the explorer cannot follow. A pattern is matched against
// a function's or variable's package and name, as in "os.Open"; a method is "os.File.Read".
var unseen = []struct {
	pattern *regexp.Regexp
	what    string // or "" for an exception to the rules that follow
	note    string // the function of package lang that records it
}{
	{pattern: regexp.MustCompile(`^(os\.(Err|Is|Args|Getenv|LookupEnv)|net\.(Err|IP|Parse|(Join|Split)HostPort)|net/(url|netip)\.|net/http\.(Err|Header\.)|log(/slog)?\.(Default|New))|\.Error$`)},
	{regexp.MustCompile(`^log(/slog)?\.`), "I/O", "Logs"},
	{regexp.MustCompile(`^(os|net|syscall|database/sql|crypto/tls|io/ioutil|log)[./]|^io\.Pipe|^fmt\.(Print|Scan)`), "I/O", "Unscheduled"},
	{regexp.MustCompile(`^reflect\.(Select|Value\.(Send|Recv|TrySend|TryRecv|Close))$`), "a channel used through reflection", "Unscheduled"},
	{regexp.MustCompile(`^iter\.Pull`), "a coroutine", "Unscheduled"},
	{regexp.MustCompile(`^runtime\.(SetFinalizer|AddCleanup)$|^weak\.`), "the garbage collector", "Unscheduled"},
	{regexp.MustCompile(`^crypto/rand\.`), "the system's randomness", "Unrepeatable"},
	{regexp.MustCompile(`^reflect\.Value\.(MapKeys|MapRange)$`), "map order through reflection", "Unrepeatable"},
}

// noteUnseen has the run record that it reached e, a use of obj, if the explorer cannot follow that.
func (f *file) noteUnseen(e ast.Expr, obj types.Object) {
	if what := f.opaque[obj]; what != "" {
		f.noteUse("Unscheduled", what, e, obj)
		return
	}
	name := qualifiedName(obj)
	for _, u := range unseen {
		if name != "" && u.pattern.MatchString(name) {
			if u.what != "" {
				f.noteUse(u.note, u.what+" ("+name+")", e, obj)
			}
			return
		}
	}
}

// noteUse is note, except for a function that is taken as a value: that may be called from anywhere, so
// the value does the recording.
func (f *file) noteUse(function, what string, e ast.Expr, obj types.Object) {
	fn, isFunc := obj.(*types.Func)
	if self, parent := f.user(); !isFunc || isCallOf(parent, self) || fn.Signature().TypeParams() != nil {
		f.note(function, what, e)
		return
	}
	f.replace(e, "%s(%s, %q, %s)", f.lang("Watched"), f.lang(function), f.describe(what, e), f.text(e))
}

// noteStreams has the run look at each reader or writer that a call is given or made on. A file that
// was opened before the run reaches no function that unseen names.
func (f *file) noteStreams(call *ast.CallExpr) {
	if !f.info.Types[call.Fun].IsValue() {
		return
	}
	operands := slices.Clip(call.Args)
	if s, ok := call.Fun.(*ast.SelectorExpr); ok && f.info.Types[s.X].IsValue() && types.IsInterface(f.info.TypeOf(s.X)) {
		operands = append(operands, s.X)
	}
	for _, e := range operands {
		if tv := f.info.Types[e]; tv.IsValue() && (hasMethod(tv.Type, "Read") || hasMethod(tv.Type, "Write")) {
			f.replace(e, "%s(%q, %s)", f.lang("Stream"), f.describe("", e), f.text(e))
		}
	}
}

// markWriter has a Write method tell the run when it starts and ends, in case a logger calls it.
func (f *file) markWriter(decl *ast.FuncDecl) {
	if decl.Recv != nil && decl.Body != nil && decl.Name.Name == "Write" && decl.Type.Params.NumFields() == 1 && decl.Type.Results.NumFields() == 2 {
		f.replaceSpan(decl.Body.Lbrace, decl.Body.Lbrace+1, fmt.Sprintf("{ defer %s()();", f.lang("Writing")))
	}
}

func hasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	_, ok := obj.(*types.Func)
	return ok
}

// noteAddress has the run record that an address becomes a number, as for a hash or an order of locks.
// It leaves out tests for equality, and arithmetic that ends in a pointer again.
func (f *file) noteAddress(call *ast.CallExpr) {
	if !f.converts(call, types.Uintptr) || !f.is(call.Args[0], types.UnsafePointer) {
		return
	}
	_, parent := f.user()
	if e, ok := parent.(*ast.BinaryExpr); ok && (e.Op == token.EQL || e.Op == token.NEQ) {
		return
	}
	for _, n := range f.stack {
		if outer, ok := n.(*ast.CallExpr); ok && f.converts(outer, types.UnsafePointer) {
			return
		}
	}
	f.note("Unrepeatable", "an address that is used as a number", call)
}

func (f *file) converts(call *ast.CallExpr, to types.BasicKind) bool {
	return f.info.Types[call.Fun].IsType() && len(call.Args) == 1 && f.is(call.Fun, to)
}

func (f *file) is(e ast.Expr, kind types.BasicKind) bool {
	t, ok := f.structure(e).(*types.Basic)
	return ok && t.Kind() == kind
}

// qualifiedName returns "" unless obj is a function, a method or a package's variable.
func qualifiedName(obj types.Object) string {
	name := obj.Name()
	switch obj := obj.(type) {
	case *types.Func:
		if recv := obj.Signature().Recv(); recv != nil {
			t := recv.Type()
			if pointer, ok := t.(*types.Pointer); ok {
				t = pointer.Elem()
			}
			if named, ok := t.(*types.Named); ok {
				name = named.Obj().Name() + "." + name
			}
		}
	case *types.Var:
		if obj.Kind() != types.PackageVar {
			return ""
		}
	default:
		return ""
	}
	return obj.Pkg().Path() + "." + name
}

func isCallOf(parent, fun ast.Node) bool {
	call, ok := parent.(*ast.CallExpr)
	return ok && call.Fun == fun
}

// cgoConversion matches what package C offers that calls no C function.
var cgoConversion = regexp.MustCompile(`^([su]?char|u?short|u?int|u?long|u?longlong|float|double|\w+_t|Go(String|StringN|Bytes))$`)

func (f *file) cgo(e ast.Expr, id *ast.Ident) {
	if self, parent := f.user(); isCallOf(parent, self) && !cgoConversion.MatchString(id.Name) {
		f.note("Unscheduled", "cgo (C."+id.Name+")", e)
	}
}

func (f *file) describe(what string, at ast.Node) string {
	p := f.file.Position(at.Pos())
	return what + " at " + stacks.Place(filepath.ToSlash(p.Filename), p.Line)
}

// note puts a call of package lang before the statement that holds the node being visited. Outside
// a function there is none, and no exploration either.
func (f *file) note(function, what string, at ast.Node) {
	for n := 0; n+1 < len(f.stack); n++ {
		var list []ast.Stmt
		switch parent := f.ancestor(n + 1).(type) {
		case *ast.BlockStmt:
			list = parent.List
		case *ast.CaseClause:
			list = parent.Body
		case *ast.CommClause:
			list = parent.Body
		}
		switch stmt := f.ancestor(n).(type) {
		case *ast.CaseClause, *ast.CommClause:
		case ast.Stmt:
			if slices.Contains(list, stmt) {
				f.notes[stmt] = append(f.notes[stmt], fmt.Sprintf("%s(%q)", f.lang(function), f.describe(what, at)))
				return
			}
		}
	}
}

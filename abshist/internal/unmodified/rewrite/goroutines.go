package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// goStmt evaluates the function and its arguments, as go does, and hands the call to package lang:
//
//	go x.f(y, 1)     { v0 := x.f; v1 := y; Go(func() { v0(v1, 1) }) }
func (f *file) goStmt(s *ast.GoStmt) {
	h := hoister{file: f}
	fun := h.hoist(s.Call.Fun)
	args := make([]string, len(s.Call.Args))
	for i, arg := range s.Call.Args {
		args[i] = h.hoist(arg)
	}
	var dots string
	if s.Call.Ellipsis.IsValid() {
		dots = "..."
	}
	f.replace(s, "{%s%s%s(func() { %s(%s%s) })}", &h.before, f.at(s.Pos()), f.lang("Go"), fun, strings.Join(args, ","), dots)
}

// A hoister moves the evaluation of expressions into statements of their own.
type hoister struct {
	*file
	before strings.Builder
	count  int
}

// hoist returns what to write in place of e. Whatever takes its type from where it stands stays there.
func (h *hoister) hoist(e ast.Expr) string {
	tv := h.info.Types[e]
	switch {
	case tv.Value != nil || tv.IsNil() || tv.IsBuiltin() || h.isDeclaredFunc(e):
		return h.text(e)
	case h.shiftsConstant(e):
		switch e := ast.Unparen(e).(type) {
		case *ast.BinaryExpr:
			return fmt.Sprintf("(%s %s %s)", h.hoist(e.X), e.Op, h.hoist(e.Y))
		case *ast.UnaryExpr:
			return fmt.Sprintf("(%s %s)", e.Op, h.hoist(e.X))
		}
	}
	names := make([]string, 1)
	if results, ok := tv.Type.(*types.Tuple); ok {
		names = make([]string, results.Len())
	}
	for i := range names {
		names[i] = fmt.Sprintf("%svalue%d", prefix, h.count)
		h.count++
	}
	list := strings.Join(names, ", ")
	fmt.Fprintf(&h.before, "%s := %s;", list, h.text(e))
	if h.isUntypedBool(e) {
		return list + untyped
	}
	return list
}

func (f *file) isBool(e ast.Expr) bool {
	t, ok := f.structure(e).(*types.Basic)
	return ok && t.Info()&types.IsBoolean != 0
}

// isUntypedBool reports whether e is a truth value that takes its type from where it stands.
func (f *file) isUntypedBool(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return e.Op == token.NOT && f.isUntypedBool(e.X)
	case *ast.BinaryExpr:
		return f.isBool(e) && (e.Op != token.LAND && e.Op != token.LOR || f.isUntypedBool(e.X) && f.isUntypedBool(e.Y))
	case *ast.SelectorExpr:
		return f.isUntypedBool(e.Sel)
	case *ast.Ident:
		c, ok := f.info.Uses[e].(*types.Const)
		return ok && c.Type() == types.Typ[types.UntypedBool]
	}
	return false
}

// isDeclaredFunc reports whether e names a function, which may be generic or C's.
func (f *file) isDeclaredFunc(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		_, ok := f.info.Uses[e].(*types.Func)
		return ok
	case *ast.SelectorExpr:
		pkg := f.qualifier(e)
		return pkg != nil && (pkg.Imported().Path() == "C" || f.isDeclaredFunc(e.Sel))
	case *ast.IndexExpr:
		return f.isDeclaredFunc(e.X)
	case *ast.IndexListExpr:
		return f.isDeclaredFunc(e.X)
	}
	return false
}

// shiftsConstant reports whether e is arithmetic on a shift such as 1<<n, whose type depends on its use.
func (f *file) shiftsConstant(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return f.shiftsConstant(e.X)
	case *ast.BinaryExpr:
		isShift := e.Op == token.SHL || e.Op == token.SHR
		return !f.isBool(e) && (isShift && f.info.Types[e.X].Value != nil || f.shiftsConstant(e.X) || f.shiftsConstant(e.Y))
	}
	return false
}

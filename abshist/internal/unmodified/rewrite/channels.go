package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// builtin rewrites make, len, cap and close of a channel.
func (f *file) builtin(call *ast.CallExpr) {
	id, _ := ast.Unparen(call.Fun).(*ast.Ident)
	b, ok := f.info.Uses[id].(*types.Builtin)
	if !ok || len(call.Args) == 0 {
		return
	}
	_, isChan := f.structure(call.Args[0]).(*types.Chan)
	switch {
	case b.Name() == "close":
		f.replace(call.Fun, "%s", f.lang("Close"))
	case b.Name() == "len" && isChan:
		f.replace(call.Fun, "%s", f.lang("Len"))
	case b.Name() == "cap" && isChan:
		f.replace(call.Fun, "%s", f.lang("Cap"))
	case b.Name() == "make" && isChan:
		f.replace(call, "%s(%s)", f.lang("Made"), f.text(call))
	}
}

// receive leaves the operator in place, so a second result is still an untyped bool.
func (f *file) receive(e *ast.UnaryExpr) {
	if e.Op != token.ARROW {
		return
	}
	for n := 1; n < len(f.stack); n++ {
		if clause, ok := f.ancestor(n).(*ast.CommClause); ok && received(clause) == e {
			return
		}
	}
	f.replace(e.X, "%s(%s)", f.lang("Await"), f.text(e.X))
}

// send uses two calls, so that the element's type is inferred from the channel alone.
func (f *file) send(s *ast.SendStmt) {
	if clause, ok := f.ancestor(1).(*ast.CommClause); !ok || clause.Comm != s {
		f.replace(s, "%s(%s).Send(%s)", f.lang("To"), f.text(s.Chan), f.text(s.Value))
	}
}

// received returns the receive that a clause waits for, or nil.
func received(clause *ast.CommClause) *ast.UnaryExpr {
	var e ast.Expr
	switch comm := clause.Comm.(type) {
	case *ast.ExprStmt:
		e = comm.X
	case *ast.AssignStmt:
		e = comm.Rhs[0]
	}
	receive, _ := ast.Unparen(e).(*ast.UnaryExpr)
	return receive
}

// selectStmt makes a switch, which takes the same labels and breaks:
//
//	select {                   switch c0, c1 := From(a), To(b).Case(x); Select(c0, c1) {
//	case v, ok := <-a: ...     case 0: v, ok := c0.Value, c0.OK; ...
//	case b <- x: ...           default: ...
//	}                          }
//
// The switch always has a default, so it ends a function whenever the select does.
func (f *file) selectStmt(s *ast.SelectStmt) {
	if len(s.Body.List) == 0 {
		f.replace(s, "for { %s() }", f.lang("Select"))
		return
	}
	choose := "Select"
	for _, clause := range s.Body.List {
		if clause.(*ast.CommClause).Comm == nil {
			choose = "TrySelect"
		}
	}
	var names, cases []string
	for i, stmt := range s.Body.List {
		clause := stmt.(*ast.CommClause)
		if clause.Comm == nil {
			continue
		}
		name, head := fmt.Sprintf("%scase%d", prefix, i), fmt.Sprintf("case %d:", len(names))
		if choose == "Select" && i == len(s.Body.List)-1 {
			head = "default:"
		}
		names = append(names, name)
		if send, ok := clause.Comm.(*ast.SendStmt); ok {
			cases = append(cases, fmt.Sprintf("%s(%s).Case(%s)", f.lang("To"), f.text(send.Chan), f.text(send.Value)))
		} else {
			cases = append(cases, fmt.Sprintf("%s(%s)", f.lang("From"), f.text(received(clause).X)))
		}
		if assign, ok := clause.Comm.(*ast.AssignStmt); ok {
			values := []string{name + ".Value", name + ".OK" + untyped}
			head += fmt.Sprintf("%s %s %s;", f.list(assign.Lhs), assign.Tok, strings.Join(values[:len(assign.Lhs)], ", "))
		}
		f.replaceSpan(clause.Pos(), clause.Colon+1, head)
	}
	var init string
	if names != nil {
		init = fmt.Sprintf("%s := %s;", strings.Join(names, ", "), strings.Join(cases, ", "))
	}
	f.replaceSpan(s.Pos(), s.Body.Lbrace, fmt.Sprintf("switch %s%s%s(%s)", init, f.at(s.Pos()), f.lang(choose), strings.Join(names, ", ")))
}

// untyped, put after a bool, makes it assignable to any boolean type.
const untyped = " == (0 == 0)"

func (f *file) list(exprs []ast.Expr) string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		texts[i] = f.text(e)
	}
	return strings.Join(texts, ",")
}

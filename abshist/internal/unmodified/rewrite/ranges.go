package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// rangeStmt rewrites a loop over a channel or a map:
//
//	for k, v := range m {...}     for it, k, v := Entries(m); it.Next(); { k, v = it.Key, it.Value; {...} }
//
// The variables stay in the loop's header, so they are shared between iterations, or not, as the
// file's language version has it.
func (f *file) rangeStmt(s *ast.RangeStmt) {
	const it = prefix + "range"
	var start string
	var fields []string
	switch f.structure(s.X).(type) {
	case *types.Chan:
		start, fields = "Values", []string{"Value"}
	case *types.Map:
		start, fields = "Entries", []string{"Key", "Value"}
	default:
		return
	}
	declared := slices.Repeat([]string{"_"}, len(fields))
	var targets, values []string
	for i, e := range []ast.Expr{s.Key, s.Value} {
		id, isIdent := e.(*ast.Ident)
		if e == nil || isIdent && id.Name == "_" {
			continue
		}
		if s.Tok == token.DEFINE {
			declared[i] = id.Name
		}
		targets, values = append(targets, f.text(e)), append(values, it+"."+fields[i])
	}
	var assign string
	if targets != nil {
		assign = fmt.Sprintf("%s = %s;", strings.Join(targets, ","), strings.Join(values, ","))
	}
	f.replace(s, "for %s, %s := %s(%s);%s%s.Next(); {%s%s}",
		it, strings.Join(declared, ", "), f.lang(start), f.text(s.X), f.at(s.Pos()), it, assign, f.text(s.Body))
}

// mapIndex marks the key of an assignment to a map.
func (f *file) mapIndex(e *ast.IndexExpr) {
	switch self, parent := f.user(); parent := parent.(type) {
	case *ast.IncDecStmt:
		f.markKey(e.X, e.Index)
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, self.(ast.Expr)) {
			f.markKey(e.X, e.Index)
		}
	}
}

func (f *file) mapLiteral(lit *ast.CompositeLit) {
	for _, element := range lit.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			if inner, ok := pair.Key.(*ast.CompositeLit); !ok || inner.Type != nil {
				f.markKey(lit, pair.Key)
			}
		}
	}
}

// markKey shows package lang a key that may hold an address. Addresses differ from run to run, so a
// loop over the map orders them by when they were first shown.
func (f *file) markKey(m, key ast.Expr) {
	t, ok := f.structure(m).(*types.Map)
	if tv := f.info.Types[key]; ok && tv.Type != nil && tv.Value == nil && !tv.IsNil() && holdsAddress(t.Key()) && holdsAddress(tv.Type) {
		f.replace(key, "%s(%s)", f.lang("Key"), f.text(key))
	}
}

func holdsAddress(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Array:
		return holdsAddress(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(v *types.Var) bool { return holdsAddress(v.Type()) })
	default:
		return true
	}
}

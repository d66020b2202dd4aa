package rewrite

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A linked is the stand-in for a function that libraries take from the runtime by go:linkname.
type linked struct {
	name            string // in package lang
	params, results int
	// when names the function of package lang that says whether to use it. A hash has none, and must
	// not change when an exploration starts: a table may be filled before it and read during it.
	when string
}

var linkedStandIns = map[string]linked{
	"runtime.fastrand":   {name: "Random", results: 1, when: "Seeded"},
	"runtime.fastrand64": {name: "Random", results: 1, when: "Seeded"},
	"runtime.fastrandu":  {name: "Random", results: 1, when: "Seeded"},
	"runtime.cheaprand":  {name: "Random", results: 1, when: "Seeded"},
	"runtime.rand":       {name: "Random", results: 1, when: "Seeded"},
	"runtime.rand32":     {name: "Random", results: 1, when: "Seeded"},
	"runtime.fastrandn":  {name: "RandomBelow", params: 1, results: 1, when: "Seeded"},
	"runtime.cheaprandn": {name: "RandomBelow", params: 1, results: 1, when: "Seeded"},
	"runtime.randn":      {name: "RandomBelow", params: 1, results: 1, when: "Seeded"},

	"runtime.memhash":   {name: "MemHash", params: 3, results: 1},
	"runtime.memhash32": {name: "MemHash32", params: 2, results: 1},
	"runtime.memhash64": {name: "MemHash64", params: 2, results: 1},
	"runtime.strhash":   {name: "StrHash", params: 2, results: 1},
	"runtime.typehash":  {name: "TypeHash", params: 3, results: 1},

	"runtime.nanotime":  {name: "Nanotime", results: 1, when: "Exploring"},
	"runtime.nanotime1": {name: "Nanotime", results: 1, when: "Exploring"},
	"runtime.cputicks":  {name: "Nanotime", results: 1, when: "Exploring"},

	"runtime.procPin":               {name: "Pin", results: 1, when: "Exploring"},
	"sync.runtime_procPin":          {name: "Pin", results: 1, when: "Exploring"},
	"sync/atomic.runtime_procPin":   {name: "Pin", results: 1, when: "Exploring"},
	"runtime.procUnpin":             {name: "Unpin", when: "Exploring"},
	"sync.runtime_procUnpin":        {name: "Unpin", when: "Exploring"},
	"sync/atomic.runtime_procUnpin": {name: "Unpin", when: "Exploring"},
}

// linknames returns the file's go:linkname comments that name a target, by the local name.
func linknames(syntax *ast.File) map[string]*ast.Comment {
	found := map[string]*ast.Comment{}
	for _, group := range syntax.Comments {
		for _, c := range group.List {
			if words := strings.Fields(c.Text); len(words) == 3 && words[0] == "//go:linkname" {
				found[words[1]] = c
			}
		}
	}
	return found
}

// bodiless calls visit for each function of the file that has no body, with its go:linkname comment
// and target, if it has one, and its stand-in, if one fits.
func bodiless(syntax *ast.File, visit func(decl *ast.FuncDecl, link *ast.Comment, target string, standIn *linked)) {
	links := linknames(syntax)
	for _, decl := range syntax.Decls {
		decl, ok := decl.(*ast.FuncDecl)
		if !ok || decl.Body != nil {
			continue
		}
		link := links[decl.Name.Name]
		if link == nil || decl.Recv != nil {
			visit(decl, nil, "", nil)
			continue
		}
		target := strings.Fields(link.Text)[2]
		if s, ok := linkedStandIns[target]; ok && s.params == decl.Type.Params.NumFields() && s.results == decl.Type.Results.NumFields() {
			visit(decl, link, target, &s)
		} else {
			visit(decl, link, target, nil)
		}
	}
}

// Declare records the functions of a file that are not written in Go.
func (r *Rewriter) Declare(syntax *ast.File, info *types.Info) {
	bodiless(syntax, func(decl *ast.FuncDecl, link *ast.Comment, target string, standIn *linked) {
		host, _, hasDirectory := strings.Cut(target, "/")
		rewritten := hasDirectory && strings.Contains(host, ".") // as another module's function is
		switch obj := info.Defs[decl.Name]; {
		case link == nil:
			r.opaque[obj] = "assembly (" + decl.Name.Name + ")"
		case standIn == nil && !rewritten:
			r.opaque[obj] = "go:linkname (" + target + ")"
		}
	})
}

// markCallbacks marks each func() that a call hands to a function which is not written in Go.
func (f *file) markCallbacks(call *ast.CallExpr) {
	if f.opaque[typeutil.Callee(f.info, call)] == "" {
		return
	}
	for _, arg := range call.Args {
		if t, ok := f.structure(arg).(*types.Signature); ok && t.Params().Len()+t.Results().Len() == 0 {
			f.replace(arg, "%s(%s)", f.lang("Callback"), f.text(arg))
		}
	}
}

// wrapLinknames renames each linked function that has a stand-in, and gives its name to one that
// chooses between the two.
func (f *file) wrapLinknames() {
	bodiless(f.syntax, func(decl *ast.FuncDecl, link *ast.Comment, target string, standIn *linked) {
		if standIn == nil {
			return
		}
		original := prefix + decl.Name.Name
		f.replaceExactly(link.Pos(), link.End(), "//go:linkname "+original+" "+target)
		f.replace(decl.Name, "%s", original)

		var params, args, words []string
		for _, field := range decl.Type.Params.List {
			for range max(len(field.Names), 1) {
				arg := fmt.Sprintf("%sarg%d", prefix, len(args))
				params, args = append(params, arg+f.text(field.Type)), append(args, arg)
				if t, ok := f.structure(field.Type).(*types.Basic); ok && t.Kind() != types.UnsafePointer {
					words = append(words, fmt.Sprintf("%s(%s)", f.lang("Number"), arg))
				} else {
					words = append(words, fmt.Sprintf("%s(%s)", f.lang("Address"), arg))
				}
			}
		}
		mine := fmt.Sprintf("%s(%s)", f.lang(standIn.name), strings.Join(words, ", "))
		theirs := fmt.Sprintf("%s(%s)", original, strings.Join(args, ", "))
		var result string
		if standIn.results > 0 {
			result = f.text(decl.Type.Results.List[0].Type)
			mine, theirs = fmt.Sprintf("return %s(%s)", result, mine), "return "+theirs
		}
		if standIn.when != "" {
			mine = fmt.Sprintf("if %s() { %s } else { %s }", f.lang(standIn.when), mine, theirs)
		}
		fmt.Fprintf(&f.tail, "%sfunc %s(%s) %s { %s }\n", f.at(decl.Pos()), decl.Name.Name, strings.Join(params, ", "), result, mine)
	})
}

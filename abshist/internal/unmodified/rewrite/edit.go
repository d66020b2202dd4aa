package rewrite

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// An editor holds a file's source and the replacements made so far.
type editor struct {
	file  *token.File
	src   []byte
	edits []edit // in order, and disjoint
}

type edit struct {
	from, to token.Pos
	text     string
}

// index returns that of the first edit at or after pos.
func (e *editor) index(pos token.Pos) int {
	i, _ := slices.BinarySearchFunc(e.edits, pos, func(ed edit, pos token.Pos) int { return cmp.Compare(ed.from, pos) })
	return i
}

// between returns a stretch of the source as it now reads.
func (e *editor) between(from, to token.Pos) string {
	var b strings.Builder
	for _, ed := range e.edits[e.index(from):e.index(to)] {
		b.Write(e.src[e.file.Offset(from):e.file.Offset(ed.from)])
		b.WriteString(ed.text)
		from = ed.to
	}
	b.Write(e.src[e.file.Offset(from):e.file.Offset(to)])
	return b.String()
}

// at returns a directive that gives the position pos to what follows it.
func (e *editor) at(pos token.Pos) string {
	p := e.file.Position(pos)
	return fmt.Sprintf(" /*line :%d:%d*/", p.Line, max(p.Column, 1))
}

// text returns n as it now reads. It keeps its position wherever it is put.
func (e *editor) text(n ast.Node) string { return e.at(n.Pos()) + e.between(n.Pos(), n.End()) }

// replace replaces n, and the edits within it.
func (e *editor) replace(n ast.Node, format string, args ...any) {
	e.replaceSpan(n.Pos(), n.End(), fmt.Sprintf(format, args...))
}

func (e *editor) replaceSpan(from, to token.Pos, text string) {
	e.replaceExactly(from, to, " "+text+e.at(to))
}

// replaceExactly adds no directive, so text must have as many lines as what it replaces.
func (e *editor) replaceExactly(from, to token.Pos, text string) {
	e.edits = slices.Replace(e.edits, e.index(from), e.index(to), edit{from, to, text})
}

package format

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// The limits on a history file.
const (
	maxFileBytes = 1 << 30
	maxFileLines = 20_000_000
	maxLineBytes = 4 << 20
	maxNesting   = 64
)

// Read reads a history in either format, and tells them apart by content. It appends the events to
// an empty list. With an error comes the line to blame, from 1, or 0 if the fault is in no one line.
func Read(r io.Reader, events Events) (h *History, line int, err error) {
	if f, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > maxFileBytes {
			return nil, 0, fileTooLarge()
		}
	}
	var p parser
	h = &History{Events: events}
	lines := newLineReader(r)
	for lines.next() {
		if p == nil {
			p = parserFor(lines.text, h)
		}
		if err := p.line(lines.number, lines.text); err != nil {
			return nil, lines.number, err
		}
	}
	if lines.err != nil {
		return nil, lines.number, lines.err
	}
	if p == nil {
		return nil, 0, errors.New("the file is empty")
	}
	if line, err := p.finish(); err != nil {
		return nil, line, err
	}
	return h, 0, nil
}

// A parser reads one format into a History. It gets lines that are trimmed and not blank.
type parser interface {
	line(number int, text []byte) error
	// finish ends the history, or returns an error and the line to blame.
	finish() (line int, err error)
}

func parserFor(firstLine []byte, h *History) parser {
	if firstLine[0] == '{' {
		return &jsonParser{history: h}
	}
	return &callParser{history: h}
}

// Excerpt quotes the start of some input for an error message.
func Excerpt[T string | []byte](text T) string {
	const most = 48
	if len(text) > most {
		return fmt.Sprintf("%q...", strings.ToValidUTF8(string(text[:most]), ""))
	}
	return fmt.Sprintf("%q", text)
}

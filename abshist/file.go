package abshist

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/commitpoint/commitpoint/internal/plain"
)

// The limits on a history file.
const (
	maxFileBytes = 1 << 30
	maxFileLines = 20_000_000
	maxLineBytes = 4 << 20
	maxNesting   = 64
)

// A ParseError reports a history file that cannot be read.
type ParseError struct {
	File string
	Line int // from 1; 0 if the fault is in no one line
	Err  error
}

// Error returns "file:line: cause".
func (e *ParseError) Error() string {
	if e.Line == 0 {
		return plain.Text(fmt.Sprintf("%s: %v", e.File, e.Err))
	}
	return plain.Text(fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err))
}

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

// ReadFile is [ReadTrace] on the named file.
func ReadFile(path string) (*Trace, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return ReadTrace(path, f)
}

// ReadTrace reads a history in the JSON Lines format of [Trace.WriteTo], or in the call/return text
// format of Violin and LiMo, and tells them apart by content. An error is a [*ParseError] that
// calls the input name. The formats and their limits are described in docs/histories.md.
func ReadTrace(name string, r io.Reader) (*Trace, error) {
	if f, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > maxFileBytes {
			return nil, &ParseError{File: name, Err: fileTooLarge()}
		}
	}
	var format fileParser
	lines := newLineReader(r)
	for lines.next() {
		if format == nil {
			format = parserFor(lines.text)
		}
		if err := format.line(lines.number, lines.text); err != nil {
			return nil, &ParseError{File: name, Line: lines.number, Err: err}
		}
	}
	if lines.err != nil {
		return nil, &ParseError{File: name, Line: lines.number, Err: lines.err}
	}
	if format == nil {
		return nil, &ParseError{File: name, Err: errors.New("the file is empty")}
	}
	t, line, err := format.finish()
	if err != nil {
		return nil, &ParseError{File: name, Line: line, Err: err}
	}
	return t, nil
}

// A fileParser reads one format. It gets lines that are trimmed and not blank.
type fileParser interface {
	line(number int, text []byte) error
	// finish returns the trace, or an error and the line to blame.
	finish() (t *Trace, line int, err error)
}

func parserFor(firstLine []byte) fileParser {
	if firstLine[0] == '{' {
		return &jsonParser{}
	}
	return &callParser{}
}

// excerpt quotes the start of some input for an error message.
func excerpt[T string | []byte](text T) string {
	const most = 48
	if len(text) > most {
		return fmt.Sprintf("%q...", strings.ToValidUTF8(string(text[:most]), ""))
	}
	return fmt.Sprintf("%q", text)
}

// WriteFile writes t to the named file, as [Trace.WriteTo] does.
func (t *Trace) WriteFile(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return t.writeAndClose(f)
}

func (t *Trace) writeAndClose(f *os.File) error {
	_, err := t.WriteTo(f)
	return errors.Join(err, f.Close())
}

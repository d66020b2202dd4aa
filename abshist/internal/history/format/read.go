package format

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// The limits on a history file. Released programs write files up to them, so they cannot be lowered.
const (
	maxFileBytes = 1 << 30
	maxFileLines = 20_000_000
	maxLineBytes = 4 << 20
	maxNesting   = 64
)

// cutShort is said of a file that may have lost its end.
const cutShort = "the last line has no line end and may be cut short"

// Read reads a history in either format, and tells them apart by content. It appends the events to
// an empty list. With an error comes the line to blame, from 1, or 0 if the fault is in no one line.
//
// It goes over the input twice. The first pass only counts, so that a file past a limit is refused
// before it has cost much time or memory, and the list is allocated once.
func Read(r io.Reader, events Events, ignoreUnknownFields bool) (h *History, line int, err error) {
	r, again, err := rereadable(r)
	if err != nil {
		return nil, 0, err
	}
	var p parser
	h = &History{Events: events}
	lines, count := newLineReader(r), 0
	for lines.next() {
		if p == nil {
			if err := foreign(lines.head); err != nil {
				return nil, lines.number, err
			}
			p = parserFor(lines.text, h, ignoreUnknownFields)
		}
		if p.mayAddEvent(lines.text) {
			count++
		}
	}
	if lines.err != nil {
		return nil, lines.number, lines.err
	}
	if p == nil {
		return nil, 0, errors.New("the file is empty")
	}
	if r, err = again(); err != nil {
		return nil, 0, err
	}
	p.reserve(count)
	if line, err := parse(p, newLineReader(r)); err != nil {
		return nil, line, err
	}
	return h, 0, nil
}

// A parser reads one format into a History. It gets lines that are trimmed and not blank.
type parser interface {
	// mayAddEvent is a quick guess, good enough to size the list of events.
	mayAddEvent(text []byte) bool
	// reserve makes room for that many events.
	reserve(events int)
	// line reads a line, which is ended unless it is the last and has no line end.
	line(number int, text []byte, ended bool) error
	// finish ends the history, or returns an error and the line to blame.
	finish() (line int, err error)
}

func parserFor(firstLine []byte, h *History, ignoreUnknownFields bool) parser {
	if firstLine[0] == '{' {
		return newJSONParser(h, ignoreUnknownFields)
	}
	return newCallParser(h)
}

func parse(p parser, lines *lineReader) (line int, err error) {
	for lines.next() {
		if err := p.line(lines.number, lines.text, lines.ended()); err != nil {
			return lines.number, err
		}
	}
	if lines.err != nil {
		return lines.number, lines.err
	}
	return p.finish()
}

// rereadable returns r, and a function that starts it over. What cannot be rewound is kept in memory.
func rereadable(r io.Reader) (first io.Reader, again func() (io.Reader, error), err error) {
	seeker, _ := r.(io.Seeker)
	if f, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
			seeker = nil // a pipe or a device may take a Seek and ignore it
		} else if info.Size() > maxFileBytes {
			return nil, nil, fileTooLarge()
		}
	}
	if seeker != nil {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return r, func() (io.Reader, error) {
				_, err := seeker.Seek(start, io.SeekStart)
				return r, err
			}, nil
		}
	}
	kept := new(spool)
	return io.TeeReader(r, kept), func() (io.Reader, error) { return kept, nil }, nil
}

// A spool is a buffer that grows without copying, and lets go of what has been read.
type spool struct{ blocks [][]byte }

func (s *spool) Write(p []byte) (int, error) {
	const blockSize = 64 << 10
	for rest := p; len(rest) > 0; {
		if len(s.blocks) == 0 || len(s.blocks[len(s.blocks)-1]) == blockSize {
			s.blocks = append(s.blocks, make([]byte, 0, blockSize))
		}
		last := &s.blocks[len(s.blocks)-1]
		n := min(len(rest), blockSize-len(*last))
		*last, rest = append(*last, rest[:n]...), rest[n:]
	}
	return len(p), nil
}

func (s *spool) Read(p []byte) (int, error) {
	if len(s.blocks) == 0 {
		return 0, io.EOF
	}
	n := copy(p, s.blocks[0])
	if s.blocks[0] = s.blocks[0][n:]; len(s.blocks[0]) == 0 {
		s.blocks[0], s.blocks = nil, s.blocks[1:]
	}
	return n, nil
}

// Excerpt quotes the start of some input for an error message.
func Excerpt[T string | []byte](text T) string {
	const most = 48
	if len(text) > most {
		return fmt.Sprintf("%q...", strings.ToValidUTF8(string(text[:most]), ""))
	}
	return fmt.Sprintf("%q", text)
}

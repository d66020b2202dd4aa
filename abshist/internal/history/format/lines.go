package format

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// A lineReader yields the lines of a file that are not blank, as trimmed UTF-8. It is the one place
// that knows about encodings, line ends and the limits on size.
type lineReader struct {
	scanner  *bufio.Scanner
	splitter lineSplitter
	head     []byte // the start of the file
	number   int
	text     []byte // valid until the next call of next
	err      error
}

func newLineReader(r io.Reader) *lineReader {
	raw := bufio.NewReader(&cappedReader{r: r, left: maxFileBytes})
	var decoded io.Reader = raw
	// Both formats start with ASCII, so a zero byte marks UTF-16 even without a byte-order mark.
	start, err := raw.Peek(4)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return &lineReader{err: err}
	case len(start) < 4:
	case start[0]|start[1] == 0 || start[2]|start[3] == 0:
		return &lineReader{err: errors.New("the file is UTF-32 or binary; save it as UTF-8")}
	case start[0] == 0xff && start[1] == 0xfe || start[1] == 0:
		decoded = &utf16Reader{r: raw, order: binary.LittleEndian}
	case start[0] == 0xfe && start[1] == 0xff || start[0] == 0:
		decoded = &utf16Reader{r: raw, order: binary.BigEndian}
	case start[0] == 0x1f && start[1] == 0x8b:
		return &lineReader{err: errors.New("the file is compressed; unpack it with gzip -d")}
	}
	head, err := io.ReadAll(io.LimitReader(decoded, 1<<10))
	l := &lineReader{scanner: bufio.NewScanner(io.MultiReader(bytes.NewReader(head), decoded)), head: head, err: err}
	l.scanner.Buffer(make([]byte, 64<<10), maxLineBytes+len("\r\r\n"))
	l.scanner.Split(l.splitter.split)
	return l
}

func (l *lineReader) next() bool {
	for l.err == nil {
		l.number++
		// After a failed read the scanner still yields what it has, which may be half a line.
		more := l.scanner.Scan()
		switch line := l.scanner.Bytes(); {
		case errors.Is(l.scanner.Err(), bufio.ErrTooLong) || more && len(line) > maxLineBytes:
			l.err = fmt.Errorf("the line is longer than the limit of %d MiB", maxLineBytes>>20)
		case l.scanner.Err() != nil || !more:
			l.err = l.scanner.Err()
			return false
		case l.number > maxFileLines:
			l.err = fmt.Errorf("the file has more than the limit of %d lines", maxFileLines)
		default:
			if l.text = bytes.TrimFunc(line, isPadding); len(l.text) > 0 {
				return true
			}
		}
	}
	return false
}

// ended reports whether the line has a line end, as all but the last must.
func (l *lineReader) ended() bool { return l.splitter.ended }

// isPadding reports whether r is a space, a byte-order mark or the DOS end-of-file mark.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\x1a' }

func checkUTF8(line []byte) error {
	if !utf8.Valid(line) {
		return errors.New("the line is not valid UTF-8 or UTF-16; save the file as UTF-8")
	}
	return nil
}

// A lineSplitter splits at LF, CRLF, CR, and the CRCRLF of text that was converted twice.
type lineSplitter struct {
	searched int  // bytes of the current line known to hold no line end
	ended    bool // the latest line had one
}

func (s *lineSplitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := s.searched + lineLength(data[s.searched:])
	rest := data[i:]
	switch {
	case len(data) == 0:
		return 0, nil, nil
	case !atEOF && len(rest) < 3 && bytes.HasPrefix([]byte("\r\r"), rest):
		s.searched = i
		return 0, nil, nil
	case bytes.HasPrefix(rest, []byte("\r\r\n")):
		advance = 3
	case bytes.HasPrefix(rest, []byte("\r\n")):
		advance = 2
	default:
		advance = min(1, len(rest))
	}
	s.searched, s.ended = 0, advance > 0
	return i + advance, data[:i], nil
}

// lineLength returns how many bytes come before the first LF or CR. It searches piece by piece, so
// that the one which a file lacks is not sought far ahead for every line.
func lineLength(data []byte) (n int) {
	for piece := range slices.Chunk(data, 256) {
		whole := len(piece)
		if i := bytes.IndexByte(piece, '\n'); i >= 0 {
			piece = piece[:i]
		}
		if i := bytes.IndexByte(piece, '\r'); i >= 0 {
			piece = piece[:i]
		}
		if n += len(piece); len(piece) < whole {
			break
		}
	}
	return n
}

// A cappedReader fails once it has given more than left bytes.
type cappedReader struct {
	r    io.Reader
	left int
}

func (c *cappedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.left -= n; c.left < 0 {
		return 0, fileTooLarge()
	}
	return n, err
}

func fileTooLarge() error {
	return fmt.Errorf("the file is larger than the limit of %d GiB", maxFileBytes>>30)
}

// A utf16Reader turns UTF-16 into UTF-8. What is not valid stays so, for the parser to place.
type utf16Reader struct {
	r       *bufio.Reader
	order   binary.ByteOrder
	decoded bytes.Buffer
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	const invalid = 0xff
	for u.decoded.Len() < len(p) {
		units, err := u.r.Peek(4)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if len(units) == 0 {
			break
		}
		r, size := utf8.RuneError, len(units)
		if size >= 2 {
			r, size = rune(u.order.Uint16(units)), 2
		}
		if utf16.IsSurrogate(r) && len(units) == 4 {
			if pair := utf16.DecodeRune(r, rune(u.order.Uint16(units[2:]))); pair != utf8.RuneError {
				r, size = pair, 4
			}
		}
		if size == 1 || utf16.IsSurrogate(r) {
			u.decoded.WriteByte(invalid)
		} else {
			u.decoded.WriteRune(r)
		}
		_, _ = u.r.Discard(size) // cannot fail after Peek
	}
	return u.decoded.Read(p)
}

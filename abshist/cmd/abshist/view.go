package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
	"github.com/commitpoint/commitpoint/internal/plain"
)

var (
	formats    = map[string]func(io.Writer, *abshist.Trace) error{"html": view.HTML, "dot": view.DOT, "text": view.Text}
	extensions = map[string]string{".dot": "dot", ".gv": "dot", ".txt": "text"}
)

func (c console) view(args []string) int {
	flags := flag.NewFlagSet("view", flag.ContinueOnError)
	set := judgeFlags(flags)
	out := flags.String("o", "", "write to this `file` (default standard output, but on a terminal a page goes to NAME.html)")
	format := flags.String("format", "", "html, dot or text (default from the extension of -o, or else html)")
	files, err := c.parse(flags, "FILE", args)
	if err != nil {
		return c.fail(err)
	}
	if len(files) > 1 {
		return c.fail(errors.New("view draws one FILE at a time; name the output with -o"))
	}
	file := files[0]
	kind := cmp.Or(strings.ToLower(*format), extensions[strings.ToLower(filepath.Ext(*out))], "html")
	if formats[kind] == nil {
		return c.fail(fmt.Errorf("unknown format %q; use html, dot or text", *format))
	}
	if *out == "" && kind == "html" && c.stdoutTerminal {
		*out = pageName(file)
	}
	target := cmp.Or(*out, "-")
	if os.SameFile(regularFile(file, c.stdin), regularFile(target, c.stdout)) {
		return c.fail(fmt.Errorf("the picture would replace the history in %s; name another file with -o", displayName(file)))
	}

	o := c.judge(file, set)
	c.warn(file, o.trace, "")
	switch code := o.exitCode(); {
	case code == exitBadInput && o.trace == nil:
		return c.fail(o.err)
	case code == exitBadInput: // it was read, so it can be drawn
		fmt.Fprintln(c.stderr, "abshist: no verdict:", o.reason())
	case code == exitViolation:
		o.trace = o.violation().Trace
	case code == exitUnknown:
		fmt.Fprintf(c.stderr, "abshist: %s: the verdict is unknown: %s\n", plain.Text(displayName(file)), o.reason())
		if o.trace == nil {
			return exitUnknown
		}
	}
	var picture bytes.Buffer
	if err := formats[kind](&picture, o.trace); err != nil {
		return c.fail(err)
	}
	if target == "-" {
		_, err = picture.WriteTo(c.stdout)
	} else if err = os.WriteFile(target, picture.Bytes(), 0o666); err == nil {
		fmt.Fprintln(c.stderr, "wrote", plain.Text(target))
	}
	if err != nil {
		return c.fail(err)
	}
	return exitOK
}

// pageName returns the default name, in the current folder, of a history's page.
func pageName(file string) string {
	if file == "-" {
		return "history.html"
	}
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)) + ".html"
}

// regularFile describes the file with this name, or for - the one behind the stream. It returns nil
// if that is no regular file.
func regularFile(name string, stream any) fs.FileInfo {
	var info fs.FileInfo
	if name != "-" {
		info, _ = os.Stat(name) // whoever opens it reports the error
	} else if f, ok := stream.(*os.File); ok {
		info, _ = f.Stat()
	}
	if info == nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

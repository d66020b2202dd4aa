package stacks

import (
	"path"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
)

// A Goroutine is one entry of the runtime's dump.
type Goroutine struct {
	ID     string
	State  string  // such as "running" or "chan receive"
	Frames []Frame // innermost first
}

// A Frame is a call that is under way.
type Frame struct {
	Function string // with its package's path
	Place    string // file:line
}

// File returns the path of f's file.
func (f Frame) File() string { return f.Place[:max(0, strings.LastIndex(f.Place, ":"))] }

// ShortPlace returns f's place as [Place] words it.
func (f Frame) ShortPlace() string {
	line, _ := strconv.Atoi(strings.TrimPrefix(f.Place, f.File()+":"))
	return Place(f.File(), line)
}

// Short returns f's function, with only the last element of its package's path.
func (f Frame) Short() string { return f.Function[strings.LastIndex(f.Function, "/")+1:] }

// Self returns the ID of the calling goroutine.
func Self() string {
	var buf [64]byte
	return parse(string(buf[:runtime.Stack(buf[:], false)])).ID
}

// Own returns the calling goroutine.
func Own() Goroutine { return parse(string(debug.Stack())) }

// Others returns the goroutines other than the caller, as far as 64 MiB of their dump go.
func Others() (all []Goroutine) {
	buf := make([]byte, 1<<18)
	n := runtime.Stack(buf, true)
	for ; n == len(buf) && n < 1<<26; n = runtime.Stack(buf, true) {
		buf = make([]byte, 4*n)
	}
	for entry := range strings.SplitSeq(string(buf[:n]), "\n\n") {
		all = append(all, parse(entry))
	}
	return all[1:]
}

func parse(entry string) (g Goroutine) {
	lines := strings.Split(entry, "\n")
	g.ID, _, _ = strings.Cut(strings.TrimPrefix(lines[0], "goroutine "), " ")
	_, g.State, _ = strings.Cut(lines[0], "[")
	if i := strings.IndexAny(g.State, ",]"); i >= 0 {
		g.State = g.State[:i]
	}
	for i := 2; i < len(lines); i++ {
		place, isPlace := strings.CutPrefix(lines[i], "\t")
		if arguments := strings.LastIndex(lines[i-1], "("); isPlace && arguments > 0 && !strings.HasPrefix(lines[i-1], "created by ") {
			place, _, _ = strings.Cut(place, " +0x")
			g.Frames = append(g.Frames, Frame{lines[i-1][:arguments], place})
		}
	}
	return g
}

// Text returns an indented line for each frame.
func Text(frames []Frame) string {
	lines := make([]string, len(frames))
	for i, f := range frames {
		lines[i] = "  at " + f.Place + "  " + f.Short()
	}
	return strings.Join(lines, "\n")
}

// isMajorVersion reports whether dir is that of a module whose path ends in its major version, such as v2 or v2@v2.1.0.
func isMajorVersion(dir string) bool {
	name, _, _ := strings.Cut(dir, "@")
	digits, marked := strings.CutPrefix(name, "v")
	return marked && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// Place returns a line's place in short: its file, after the directory that names its package.
func Place(file string, line int) string {
	dir := path.Dir(file)
	name := path.Base(dir)
	if isMajorVersion(name) {
		name = path.Base(path.Dir(dir)) + "/" + name
	}
	return name + "/" + path.Base(file) + ":" + strconv.Itoa(line)
}

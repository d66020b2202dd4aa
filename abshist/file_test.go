package abshist_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

const (
	recHeader = `{"format":"abshist","version":1,"spec":"queue"}` + "\n"

	recJSONSample = recHeader + `{"id":1,"client":0,"op":"enqueue","arg":9007199254740993,"start":1,"end":3}
{"id":2,"client":1,"op":"dequeue","result":"empty","start":2,"end":4}
{"id":3,"client":0,"op":"enqueue","arg":"€𝄞","start":5}
{"id":4,"client":1,"op":"dequeue","result":"9007199254740993","start":6,"end":7}
`
	recTextSample = `# @object atomic-queue
[1] call add(9007199254740993)
[2] call remove
[1] return
[2] return empty
[3] call add(€𝄞)
[4] call remove
[4] return 9007199254740993
`
	recGoldenFile = "testdata/files/version1.jsonl"
)

func recRead(t *testing.T, text string) *abshist.Trace {
	t.Helper()
	trace, err := abshist.ReadTrace("h", strings.NewReader(text))
	require.NoError(t, err)
	return trace
}

func recWrite(t *testing.T, trace *abshist.Trace) string {
	t.Helper()
	var b strings.Builder
	n, err := trace.WriteTo(&b)
	require.NoError(t, err)
	require.EqualValues(t, b.Len(), n)
	return b.String()
}

func recUTF16(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

// The file is a promise: it must read the same in every later release.
func TestFileVersion1(t *testing.T) {
	trace, err := abshist.ReadFile(recGoldenFile)
	require.NoError(t, err)
	require.Equal(t, "queue", trace.Spec)
	require.True(t, trace.Abstract)
	require.EqualValues(t, 40, trace.Retired)
	require.Equal(t, []abshist.TextEvent{
		{ID: 41, Op: abshist.Enqueue, Arg: `"café \"𝄞\""`, Start: 101, End: 104, Site: "shop/orders.go:31"},
		{ID: 42, Client: 1, Op: abshist.Dequeue, Result: "9007199254740993", Start: 102, End: math.MaxUint64 - 1},
		{ID: math.MaxUint64, Client: -1, Op: abshist.Dequeue, Start: 103},
	}, trace.Events)
	require.Equal(t, []abshist.Edge{{From: 41, To: 42, At: 105}, {From: 42, To: 41}}, trace.Edges)

	v := trace.Violation
	require.Same(t, trace, v.Trace)
	require.Equal(t, []string{"undecided", "two\nlines", "1", "2", "saved.jsonl"}, []string{string(v.Rule), v.Detail, v.Expected, v.Actual, v.File})
	require.Equal(t, [][]abshist.EventID{{7}, {41, 42}, {42}}, [][]abshist.EventID{recIDs(v.Events), recIDs(v.Cycle), recIDs(v.Linearization)})
	require.ErrorIs(t, v, abshist.ErrBudget)
	require.ErrorContains(t, v, "\n  a last line\n  and another")

	golden, err := os.ReadFile(recGoldenFile)
	require.NoError(t, err)
	require.Equal(t, strings.ReplaceAll(string(golden), "\r", ""), recWrite(t, trace))
}

var fileSamples = map[string]string{
	`cas(5, \"a, b"):true cas(5, "6"):false read():a, b write(null)`:                                                                                            "testdata/files/version2-register.jsonl",
	`loadorstore(k, 1):empty swap(k, 2):1 cas(k, 2, 3):true compareanddelete(k, 2):false loadanddelete(k):3 store(\"[1,2]", 4) delete([1,2]) load([1,2]):empty`: "testdata/files/version2-map.jsonl",
	"enqueue(1) enqueue(2):full close() enqueue(2):closed dequeue():1 dequeue():closed drained():true":                                                          "testdata/files/version2-queue.jsonl",
	"insert(9):true insert(10):true max():9 min():9 floor(8):empty ceiling(8):9 popmax():10 popmin():9":                                                         "testdata/files/version2-set.jsonl",
	"insert(high):true insert(low):true higher(high):empty lower(high):low popminupto(mid):low":                                                                 "testdata/files/version3-set.jsonl",
	`store(1, \"a, b") update(2, c):empty min():2, c higher(2):1, \"a, b" update(2):c popminupto(2):empty`:                                                      "testdata/files/version3-orderedmap.jsonl",
}

// These files are promises too.
func TestFileLaterVersions(t *testing.T) {
	for calls, path := range fileSamples {
		trace, err := abshist.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, calls, fileCalls(trace))
		golden, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, strings.ReplaceAll(string(golden), "\r", ""), recWrite(t, trace))
	}
}

func TestFileIsWrittenInTheOldestVersionThatHoldsIt(t *testing.T) {
	for text, version := range map[string]int{
		fileOf(fileQueue, `"op":"enqueue","arg":"closed"`, `"op":"dequeue","result":"closed"`): 1,
		fileOf(fileRegister, `"op":"read","result":null`):                                      1,
		fileOf(`"spec":"mine"`, `"op":"close","result":"full"`):                                1,
		fileOf(fileQueue, `"op":"dequeue","result":"closed"`):                                  2,
		fileOf(fileQueue, `"op":"enqueue","arg":1,"result":"full"`):                            2,
		fileOf(fileQueue, `"op":"close"`):                                                      2,
		fileOf(fileQueue, `"op":"dequeue","result":1,"client":"ann"`):                          2,
		fileOf(fileQueue + `,"capacity":3`):                                                    2,
		fileOf(fileRegister + `,"initial":null`):                                               2,
		fileOf(fileRegister, `"op":"cas","arg":[1,2],"result":false`):                          2,
		fileOf(`"spec":"set"`, `"op":"min","result":null`):                                     2,
		fileOf(fileMap): 2,
		fileOf(fileQueue, `"op":"enqueue","arg":""`):          1,
		fileOf(fileSet, `"op":"lower","arg":1,"result":null`): 3,
		fileOf(fileSet + `,"order":"bytes"`):                  3,
		fileOf(fileOrdered):                                   3,
		`{"format":"abshist","version":2,"spec":"orderedmap"}` + "\n" + `{"id":"a","op":"rank","start":1}`: 2, // a user's own
	} {
		require.Contains(t, recWrite(t, recRead(t, text)), fmt.Sprintf(`"version":%d,`, version), text)
	}
}

// Version 1 had no map, so the name was free for users' own.
func TestFileOfAnOwnMapStaysVersion1(t *testing.T) {
	for _, op := range []string{"get", "load"} {
		text := `{"format":"abshist","version":1,"spec":"map","kind":"recorded","records":1}
{"type":"event","id":1,"client":0,"op":"` + op + `","arg":"1","result":"0 false","start":1,"end":2}
`
		trace := recRead(t, text)
		require.Equal(t, text, recWrite(t, trace))
		_, err := trace.Check(t.Context(), 0)
		require.ErrorIs(t, err, abshist.ErrUnknown)
	}
	own := &abshist.Trace{Spec: "map"}
	own.Complete(own.Start(0, "get", "1"), "2")
	require.Equal(t, own.Events, recRead(t, recWrite(t, own)).Events)
}

func TestFileVariationsReadTheSame(t *testing.T) {
	want := []abshist.TextEvent{
		{ID: 1, Op: abshist.Enqueue, Arg: "9007199254740993", Start: 1, End: 3},
		{ID: 2, Client: 1, Op: abshist.Dequeue, Result: "empty", Start: 2, End: 4},
		{ID: 3, Op: abshist.Enqueue, Arg: "€𝄞", Start: 5},
		{ID: 4, Client: 1, Op: abshist.Dequeue, Result: "9007199254740993", Start: 6, End: 7},
	}
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, vary := range map[string]func(string) string{
		"clean":           replace(),
		"byte-order mark": func(s string) string { return "\uFEFF" + s },
		"UTF-16LE":        func(s string) string { return recUTF16(binary.LittleEndian, "\uFEFF"+replace("\n", "\r\n")(s)) },
		"UTF-16BE":        func(s string) string { return recUTF16(binary.BigEndian, "\uFEFF"+s) },
		"bare UTF-16LE":   func(s string) string { return recUTF16(binary.LittleEndian, s) },
		"bare UTF-16BE":   func(s string) string { return recUTF16(binary.BigEndian, s) },
		"CRLF":            replace("\n", "\r\n"),
		"CR":              replace("\n", "\r"),
		"no last newline": strings.TrimSpace,
		"blank lines":     func(s string) string { return "\n \n" + replace("\n", "\n\n\t\n")(s) + "\x1a" },
		"spaces":          replace("\n", " \t\n\u00a0 ", " ", " \t ", "[", "[ ", "]", " ]", "(", " ( ", ")", " )", ":", " : ", ",", " , "),
		"upper case":      strings.ToUpper,
		"other spellings": replace("add", "enq", "remove", "deq()", `"start":5`, `"start":"5","end":null`, `"end":3`, `"end":3.0`, "] ", "]"),
	} {
		for _, sample := range []string{recJSONSample, recTextSample} {
			trace, err := abshist.ReadTrace("h", iotest.OneByteReader(strings.NewReader(vary(sample))))
			require.NoError(t, err, name)
			require.Equal(t, "queue", trace.Spec, name)
			require.Equal(t, want, trace.Events, name)
		}
	}
}

func TestFileFromLiMoKeepsItsThreads(t *testing.T) {
	trace := recRead(t, "[7] call enq(a)\n[3] call deq()\n\n[7] return\n[7] call enq(A)\n[3] return a\n")
	require.Equal(t, []abshist.TextEvent{
		{ID: 1, Client: 7, Op: abshist.Enqueue, Arg: "a", Start: 1, End: 3},
		{ID: 2, Client: 3, Op: abshist.Dequeue, Result: "a", Start: 2, End: 5},
		{ID: 3, Client: 7, Op: abshist.Enqueue, Arg: "A", Start: 4},
	}, trace.Events)
}

func TestFileErrorsNameLineAndCause(t *testing.T) {
	const object = "# @object atomic-queue\n"
	const enqueue = `{"id":1,"op":"enqueue","arg":1,"start":1,"end":2}` + "\n"
	for _, c := range []struct{ text, want string }{
		{" \n", "h: the file is empty"},
		{"# hello\n", "h: the file has only comments"},
		{"id,op\n", `h:1: expected "[id] call ..." or the header`},
		{"\xff\xfe\x00\x00#\x00\x00\x00", "h: the file is UTF-32"},
		{"\x1f\x8b\x08\x08", "h: the file is compressed"},
		{"[1] call add(1)\n", "h:1: the object is not named"},
		{"# @object atomic-tree\n", `h:1: unknown object "atomic-tree"`},
		{object + "\r\n\r\r\n[1] return\n", `h:4: a return without a call: id "1"`},
		{object + "[1] call remove\n[1] return 1\n[1] return 1\n", "h:4: a return without a call"},
		{object + "[1] call remove\n[1] call remove\n", "h:3: id \"1\" calls again before its call on line 2"},
		{object + "[1] call remove\n\x1b[2J\n", `h:3: expected "[id] call ..." or "[id] return ...", found "\x1b[2J"`},
		{object + "[1] call remove\n" + object, "h:3: a file holds one history"},
		{object + "[1] call add(1\n", "h:2: expected a call such as"},
		{object + "[1] call add\n", "h:2: enqueue needs an argument"},
		{object + "[1] call add(1)\n[1] return false\n", "h:3: enqueue has no result"},
		{object + "[1] call add(Empty)\n", "h:2: the value \"Empty\" cannot be told"},
		{object + "[1] call remove(1)\n", "h:2: dequeue takes no argument"},
		{object + "[1] call peek\n", `h:2: a queue has no operation "peek"`},
		{object + "[1] call add(caf\xe9)\n", "h:2: the line is not valid UTF-8"},
		{recUTF16(binary.LittleEndian, object+"[1] call add(") + "\x00\xd8)\x00", "h:2: the line is not valid UTF-8 or UTF-16"},
		{"# @object atomic-set\n[1] call add(1)\n[1] return 1\n", "h:3: insert must return true or false"},

		{"# hello\n" + recHeader, "h:2: a JSON Lines history has no comments"},
		{"[\n" + recHeader, "h:1: the file is a JSON array"},
		{enqueue, "h:1: the first line must be a header"},
		{`{"format":"abshist","version":4,"new":[]}`, "h:1: format version 4 is newer"},
		{`{"format":"abshist"}`, `h:1: the field "version" is missing`},
		{`{"format":"abshist","version":1,"kind":"other"}`, "h:1: the kind must be"},
		{`{"format":"abshist","version":1,"records":2}` + "\n" + enqueue, "h:1: the header promises 2 records and the file has 1"},
		{recHeader + recHeader, "h:2: a second header"},
		{recHeader + "[1]", "h:2: expected a JSON object"},
		{recHeader + enqueue[:20], "h:2: the line is not one whole JSON object"},
		{recHeader + enqueue + enqueue, "h:3: the id 1 is already used on line 2"},
		{recHeader + `{"id":1,"op":"dequeue","start":1,"ned":2}`, `h:2: unknown field "ned"`},
		{recHeader + `{"id":1,"op":"dequeue","start":1,"Start":2}`, `h:2: the field "start" appears twice`},
		{recHeader + `{"id":1,"op":"dequeue"}`, `h:2: the field "start" is missing`},
		{recHeader + `{"id":1,"op":"dequeue","start":1.5}`, `h:2: the field "start" must be a whole number`},
		{recHeader + `{"id":1,"op":"dequeue","start":1,"result":1}`, "h:2: the event has a result but no"},
		{recHeader + `{"id":1,"op":"enqueue","arg":1,"start":0,"end":0}`, `h:2: "end" is 0`},
		{recHeader + `{"id":1,"op":"enqueue","arg":1,"start":3,"end":2}`, "h:2: event #1: it ends at tick 2, before"},
		{recHeader + `{"id":1,"op":"enqueue","arg":"\ud800","start":1}`, "h:2: the field \"arg\" has half"},
		{recHeader + `{"id":1,"op":"push","arg":1,"start":1}`, "h:2: a queue has no operation"},
		{recHeader + `{"type":"arc"}`, `h:2: unknown record type "arc"`},
		{recHeader + `{"type":"note"}`, "h:2: a note record must come after"},
		{recHeader + enqueue + `{"type":"edge","from":1,"to":1}`, "h:3: a recorded history has no edges"},
		{`{"format":"abshist","version":1,"kind":"abstract"}` + "\n" + `{"type":"edge","from":1,"to":2}`, "h:2: the edge #1 -> #2 names an event"},
		{recHeader + `{"arg":` + strings.Repeat("[", 64), "h:2: the line nests deeper than the limit of 64"},
	} {
		_, err := abshist.ReadTrace("h", strings.NewReader(c.text))
		require.ErrorContains(t, err, c.want)
		require.ErrorAs(t, err, new(*abshist.ParseError))
	}
}

// A recEndless never ends, and counts what has been read of it.
type recEndless struct{ read int }

func (r *recEndless) Read(p []byte) (int, error) {
	r.read += copy(p, bytes.Repeat([]byte("x"), len(p)))
	return len(p), nil
}

func TestFileLimits(t *testing.T) {
	var endless recEndless
	_, err := abshist.ReadTrace("h", io.MultiReader(strings.NewReader(recHeader), &endless))
	require.EqualError(t, err, "h:2: the line is longer than the limit of 4 MiB")
	require.Less(t, endless.read, 5<<20)

	path := filepath.Join(t.TempDir(), "sparse")
	require.NoError(t, os.WriteFile(path, []byte(recHeader), 0o600))
	require.NoError(t, os.Truncate(path, 1<<30+1))
	_, err = abshist.ReadFile(path)
	require.ErrorContains(t, err, "larger than the limit of 1 GiB")

	trace := recRead(t, recJSONSample)
	trace.Events[0].Arg = strings.Repeat("x", 4<<20)
	require.ErrorContains(t, trace.WriteFile(path), "longer than the limit of 4 MiB")
}

// The second line is no event, so a reader that parsed before it counted would say so.
func TestFilePastTheLimitOfLinesIsNotParsed(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads 20 million lines")
	}
	_, err := abshist.ReadTrace("h", strings.NewReader(recHeader+"{}"+strings.Repeat("\n", 20_000_000)))
	require.EqualError(t, err, "h:20000001: the file has more than the limit of 20000000 lines")
}

func TestFileIsReadFromWhereItsReaderStands(t *testing.T) {
	text := fileOf(fileQueue, slices.Repeat([]string{`"op":"dequeue","result":"empty"`}, 3000)...)
	seeker := strings.NewReader("skipped" + text)
	_, err := seeker.Seek(int64(len("skipped")), io.SeekStart)
	require.NoError(t, err)
	for _, r := range []io.Reader{seeker, iotest.HalfReader(strings.NewReader(text))} {
		trace, err := abshist.ReadTrace("h", r)
		require.NoError(t, err)
		require.Len(t, trace.Events, 3000)
		require.LessOrEqual(t, cap(trace.Events), 3001, "the list is allocated once")
	}
}

func TestFileReportsAFailedRead(t *testing.T) {
	broken := errors.New("broken pipe")
	// What came before the failure is a history, and must not pass for the whole.
	_, err := abshist.ReadTrace("h", io.MultiReader(strings.NewReader(recTextSample), iotest.ErrReader(broken)))
	require.ErrorIs(t, err, broken)
}

func TestFileKeepsInvalidBytesApart(t *testing.T) {
	trace := recRead(t, recJSONSample)
	trace.Events[0].Arg, trace.Events[2].Arg = "\xfe", "\xff\x1b\uFFFD"
	events := recRead(t, recWrite(t, trace)).Events
	require.Equal(t, []string{`\xfe`, "\\xff\x1b\uFFFD"}, []string{events[0].Arg, events[2].Arg})
}

// TestViolinHistories needs the histories of github.com/imdea-software/violin, as docs/histories.md
// describes.
func TestViolinHistories(t *testing.T) {
	dir := os.Getenv("ABSHIST_VIOLIN_DIR")
	if dir == "" {
		t.Skip("ABSHIST_VIOLIN_DIR is not set")
	}
	table, err := os.ReadFile(filepath.Join(dir, "verdicts.tsv"))
	require.NoError(t, err)
	want := map[string]string{}
	for line := range strings.Lines(string(table)) {
		name, verdict, _ := strings.Cut(strings.TrimSpace(line), "\t")
		want[filepath.Join(dir, "small", name)] = verdict
	}
	require.Len(t, want, 450)
	big, err := os.ReadDir(filepath.Join(dir, "big"))
	require.NoError(t, err)
	require.Len(t, big, 2)
	for _, file := range big {
		want[filepath.Join(dir, "big", file.Name())] = "linearizable"
	}
	for path, verdict := range want {
		trace, err := abshist.ReadFile(path)
		require.NoError(t, err)
		witness, err := trace.Check(t.Context(), 0)
		require.Equal(t, verdict, recVerdict(err), path)
		if err == nil {
			require.NoError(t, recReplay(abshist.QueueSpec[string](), recQueueOfText(trace), witness), path)
		}
	}
}

func recQueueOfText(trace *abshist.Trace) *abshist.History[string, abshist.Maybe[string]] {
	h := &abshist.History[string, abshist.Maybe[string]]{}
	for _, e := range trace.Events {
		typed := abshist.Event[string, abshist.Maybe[string]]{ID: e.ID, Op: e.Op, Arg: e.Arg, Start: e.Start, End: e.End}
		if e.Result != "" && e.Result != "empty" {
			typed.Result = abshist.Some(e.Result)
		}
		h.Events = append(h.Events, typed)
	}
	return h
}

func recVerdict(err error) string {
	switch {
	case err == nil:
		return "linearizable"
	case errors.As(err, new(*abshist.Violation)):
		return "violation"
	case errors.Is(err, abshist.ErrUnknown):
		return "unknown"
	}
	return fmt.Sprint("error: ", err)
}

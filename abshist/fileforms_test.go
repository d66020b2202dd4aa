package abshist_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// fileOf returns JSON Lines with these fields in the header, and a completed event after another
// with each of the others.
func fileOf(header string, events ...string) string {
	text := `{"format":"abshist","version":3,` + header + "}\n"
	for i, fields := range events {
		text += fmt.Sprintf(`{"id":%d,"start":%d,"end":%d,%s}`+"\n", i+1, 2*i+1, 2*i+2, fields)
	}
	return text
}

// filePushPop returns the text of a push and then a pop.
func filePushPop(arg, result string) string {
	return "[1] call push" + arg + "\n[1] return\n[1] call pop\n[1] return" + result + "\n"
}

// fileCalls returns, for example, "push(1) pop():1".
func fileCalls(trace *abshist.Trace) string {
	var calls []string
	for _, e := range trace.Events {
		calls = append(calls, strings.TrimSuffix(fmt.Sprintf("%s(%s):%s", e.Op, e.Arg, e.Result), ":"))
	}
	return strings.Join(calls, " ")
}

// fileNamedEvents returns each event with the names of its identifier and its client.
func fileNamedEvents(trace *abshist.Trace) (events []string) {
	for _, e := range trace.Events {
		events = append(events, fmt.Sprintf("%s by %s: %s(%s) %s %d-%d", trace.EventName(e.ID), trace.ClientName(e.Client), e.Op, e.Arg, e.Result, e.Start, e.End))
	}
	return events
}

const (
	fileQueue    = `"spec":"queue"`
	fileRegister = `"spec":"register"`
	fileMap      = `"spec":"map"`
	fileSet      = `"spec":"set"`
	fileOrdered  = `"spec":"orderedmap"`
)

// fileForms are ways to write a call, each with what is read or with the refusal.
var fileForms = []struct{ text, want string }{
	{filePushPop(" 1", " 1"), "push(1) pop():1"},
	{filePushPop("\t-1.5", "(-1.5)"), "push(-1.5) pop():-1.5"},
	{filePushPop(` "a # b"`, ` "a # b" # c`), `push("a # b") pop():"a # b"`},
	{filePushPop("(1) # one", " 1  # ok"), "push(1) pop():1"},
	{filePushPop("(1)#one", "\t1\t// ok"), "push(1) pop():1"},
	{filePushPop(" 1 // (one", ` 1 # "ok`), "push(1) pop():1"},
	{filePushPop("(1)", ""), "push(1) pop():empty"},
	{filePushPop("(1)", "()"), "push(1) pop():empty"},
	{filePushPop("(1)", " # nothing"), "push(1) pop():empty"},
	{filePushPop("(1)", " None"), "push(1) pop():empty"},
	{filePushPop("(nil)", " nil"), "push(nil) pop():nil"},
	{filePushPop("(a b)", " a b # ok"), "push(a b) pop():a b"},
	{filePushPop("(a # b)", " a # b"), "push(a # b) pop():a # b"},
	{filePushPop("(#f00)", " #f00"), "push(#f00) pop():#f00"},
	{filePushPop("(http://a/b)", " http://a/b"), "push(http://a/b) pop():http://a/b"},
	{filePushPop("((1, 2))", " (1, 2)"), "push((1, 2)) pop():(1, 2)"},
	{"// by hand\n# @object atomic-set # of words\n[1] call add a\n[1] return (TRUE) # new\n[1] call min\n[1] return\n", "insert(a):true min():empty"},
	{"[1] call enq(1)\n[1] return # done\n[1] call deq# next\n", "enqueue(1) dequeue()"},
	{filePushPop(" 1 2", " 1"), `h:1: expected a call such as add(7), add 7 or remove, found "push 1 2"`},
	{filePushPop("(1);", " 1"), "h:1: expected a call such as"},
	{filePushPop("(1)(2)", " 1"), "h:1: expected a call such as"},
	{filePushPop("(1, 2)", " 1"), "h:1: expected one argument"},
	{filePushPop(" #1", " 1"), "h:1: push needs an argument"},
	{filePushPop("(1)", " 1 true"), `h:4: expected one value or the word empty after return, found "1 true"`},
	{filePushPop("(1)", " (1, true)"), "h:4: expected one value"},
	{filePushPop("(1)", " 1;"), "h:4: expected one value"},
	{filePushPop("(1)", " 1#ok"), "h:4: expected one value"},
	{filePushPop("(1)", " 1 /* ok */"), "h:4: expected one value"},
	{filePushPop("(1)", " ->1"), "h:4: expected one value"},
	{filePushPop("(1)", " value=1"), "h:4: expected one value"},
	{filePushPop("(1)", " Some(1)"), "h:4: expected one value"},
	{filePushPop("(1)", " [1]"), "h:4: expected one value"},
	{filePushPop("(1)", ` "1`), "h:4: expected one value"},
	{filePushPop("(1)", " #1"), `h:4: "#1" may be a value or a comment`},
	{filePushPop("(1)", " nil") + "[1] call push(nil)\n", "h:5: expected a value that no earlier return has used for empty"},
	{"# @object atomic-set\n[1] call add(1)\n[1] return\n", "h:3: insert must return true or false"},

	{fileOf(fileQueue, `"op":"enqueue","arg":{"b": [{"y":1,"x":"\u00e9"}], "\u0061":1.0}`, `"op":"dequeue","result":{"a":1.0,"b":[{"x":"é","y":1}]}`),
		`enqueue({"a":1.0,"b":[{"x":"é","y":1}]}) dequeue():{"a":1.0,"b":[{"x":"é","y":1}]}`},
	{fileOf(fileQueue, `"op":"enqueue","arg":[2,1],"result":null`, `"op":"dequeue","arg":null,"result":null`), "enqueue([2,1]) dequeue():empty"},
	{fileOf(fileQueue+`,"capacity":"2"`, `"op":"enqueue","arg":"full","result":"FULL"`), "enqueue(full):full"},
	{fileOf(fileQueue, `"op":"enqueue","arg":true`, `"op":"dequeue","result":false`), "enqueue(true) dequeue():false"},
	{fileOf(fileRegister, `"op":"read","result":null`, `"op":"write","arg":null,"result":null`), "read():null write(null)"},
	{fileOf(fileRegister, `"op":"write","arg":""`, `"op":"read","result":""`), `write("") read():""`},
	{fileOf(fileRegister, `"op":"write","arg":[1,2]`, `"op":"CompareAndSet","arg":[null, "a"],"result":true`), "write([1,2]) cas(null, a):true"},
	{fileOf(fileMap, `"op":"LoadOrStore","arg":["k",1],"result":null`, `"op":"load_and_delete","arg":["k"],"result":1`), "loadorstore(k, 1):empty loadanddelete(k):1"},
	{fileOf(fileQueue, `"op":"enqueue","arg":""`, `"op":"dequeue","result":""`), `enqueue("") dequeue():""`},
	{fileOf(fileSet, `"op":"insert","arg":"","result":true`, `"op":"min","result":""`), `insert(""):true min():""`},
	{fileOf(fileOrdered, `"op":"update","arg":1,"result":null`, `"op":"pop_min_up_to","arg":1,"result":["",[2]]`), `update(1):empty popminupto(1):"", [2]`},
	{fileOf(fileQueue, `"op":"enqueue","arg":1`, `"op":"dequeue","result":""`), "h:3: dequeue returns"},
	{fileOf(fileOrdered, `"op":"min","result":1`), "h:2: min must return an array [key, value]"},
	{fileOf(fileSet + `,"order":"size"`), `h:1: the "order" must be one of [numbers`},
	{fileOf(fileSet + `,"order":[1,2,1]`), `h:1: the "order" must list each key once`},
	{fileOf(fileSet + `,"descending":true`), `h:1: "descending" needs an "order"`},
	{fileOf(fileQueue + `,"order":"numbers"`), `h:1: unknown field "order"`},
	{fileOf(`"spec":"mine"`, `"op":"cas","arg":[1,2],"result":null`), "cas([1,2])"},
	{fileOf(fileQueue, `"op":"enqueue","arg":{"a":1,"a":2}`), `h:2: the field "arg" has the key "a" twice`},
	{fileOf(fileQueue, `"op":"enqueue","arg":["\udc00"]`), `h:2: the field "arg" has half`},
	{fileOf(fileQueue, `"op":"enqueue","arg":null`), "h:2: enqueue needs an argument"},
	{fileOf(fileQueue, `"op":"enqueue","arg":1,"result":false`), "h:2: enqueue has no result unless it is refused as full or closed"},
	{fileOf(fileQueue, `"op":"dequeue"`), "h:2: dequeue must return a value, or the word empty"},
	{fileOf(fileQueue, `"op":"enqueue","arg":1`, `"op":"dequeue","result":[1,true]`), `h:3: dequeue returns "[1,true]", and no argument in the file is of that kind`},
	{fileOf(fileMap, `"op":"load","arg":1,"result":{"ok":false}`), "h:2: load returns"},
	{fileOf(fileMap, `"op":"load","arg":1,"result":false`), "h:2: load returns"},
	{fileOf(fileRegister, `"op":"read"`), "h:2: read must return a value"},
	{fileOf(fileRegister, `"op":"cas","arg":"[1, 2]","result":true`), "h:2: the argument of cas must be an array [old, value]"},
	{fileOf(fileRegister, `"op":"cas","arg":[1,2,3],"result":true`), "h:2: the argument of cas must be an array [old, value]"},
	{fileOf(fileRegister, `"op":"cas","arg":[1,2]`), "h:2: cas must return true or false"},
	{fileOf(fileMap, `"op":"load","arg":["k",null],"result":1`), "h:2: the argument of load has null"},
	{fileOf(fileMap, `"op":"load","arg":["k",1],"result":1`), "h:2: the argument of load must be an array [key]"},
	{fileOf(fileMap, `"op":"store","arg":["k","Empty"]`), `h:2: the value "Empty" cannot be told`},
	{fileOf(fileMap, `"op":"get","arg":1,"result":1`), `h:2: a map has no operation "get", only [load store`},
	{fileOf(fileMap + `,"initial":1`), `h:1: only a register has an "initial"`},
	{fileOf(fileRegister + `,"capacity":1`), `h:1: only a queue has a "capacity"`},
	{fileOf(fileQueue + `,"capacity":0`), `h:1: the "capacity" must be 1 or more`},
	{fileOf(fileQueue + `,"loose":true`), `h:1: "loose" needs a "capacity"`},
	{fileOf(fileQueue, `"op":"close","client":true`), `h:2: the field "client" must be a number or a name`},
	{recHeader + `{"id":" ","op":"close","start":1}`, `h:2: the field "id" must be a number or a name`},
	{recHeader + strings.Repeat(`{"id":"a","op":"close","start":1}`+"\n", 2), `h:3: the id "a" is already used on line 2`},
}

func TestFileFormsAreUnderstoodOrRefused(t *testing.T) {
	for _, c := range fileForms {
		trace, err := abshist.ReadTrace("h", strings.NewReader(c.text))
		if strings.HasPrefix(c.want, "h:") {
			require.ErrorContains(t, err, c.want, c.text)
			continue
		}
		require.NoError(t, err, c.text)
		require.Equal(t, c.want, fileCalls(trace), c.text)
		require.Empty(t, trace.Warnings())
	}
}

func TestFileOfAnotherFormatIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[{:process 0, :type :invoke, :f :write, :value 3}\n {:process 0, :type :ok}]": "Jepsen's EDN; convert",
		"\uFEFF{:type :invoke, :f :cas, :value [1 2], :process 4}\n":                   "Jepsen's EDN",
		";; a run\n(\n {:index 0}\n)":                                                  "Jepsen's EDN",
		"#jepsen.history.Op{:index 0, :time 12}\n":                                     "Jepsen's EDN",
		"3\t:invoke\t:read\tnil\n":                                                     "Jepsen's log",
		"INFO  jepsen.util - 3\t:invoke\t:read\tnil\n":                                 "Jepsen's log",
		`[{"process":0,"type":"invoke","f":"read"}]`:                                   "Jepsen's JSON",
		"[\n  {\n    \"id\": 1\n  }\n]":                                                "a JSON array",
		"{\r\n  \"format\": \"abshist\"\r\n}":                                          "JSON spread over lines",
		"<!DOCTYPE html>\n":                                                            "a picture",
		"PK\x03\x04\x14\x00":                                                           "compressed",
		"(\xb5/\xfd\x04":                                                               "compressed",
	} {
		_, err := abshist.ReadTrace("h", strings.NewReader(text))
		require.ErrorContains(t, err, "h:1: the file is "+want, text)
	}
}

func TestFileThatMayBeCutShortSaysSo(t *testing.T) {
	const says = "the last line has no line end and may be cut short"
	whole := filePushPop("(45)", " 45")
	for cut := 1; cut < len("[1] return 45\n"); cut++ {
		trace, err := abshist.ReadTrace("h", strings.NewReader(whole[:len(whole)-cut]))
		if err == nil {
			require.Equal(t, []string{says}, trace.Warnings())
			_, err = trace.Check(t.Context(), 0)
		}
		if cut > 1 {
			require.ErrorContains(t, err, says, cut)
		}
	}
	_, err := abshist.ReadTrace("h", strings.NewReader(recJSONSample[:len(recJSONSample)-2]))
	require.ErrorContains(t, err, says)
	for _, text := range []string{whole, whole + "# the end", whole + "  ", strings.TrimSpace(recJSONSample)} {
		require.Empty(t, recRead(t, text).Warnings(), text)
	}
}

const fileForeignLog = `{"format":"abshist","version":1,"spec":"queue","tool":"soak"}
{"id":2,"client":0,"op":"enqueue","arg":"a","start":1,"end":2,"host":{"rack":[1]},"format":"text"}
{"id":"c9-1","client":"ann","op":"enqueue","arg":"b","start":3,"end":4,"host":"b"}
{"id":1,"client":0,"op":"dequeue","result":"b","start":5,"end":6}
`

func TestFileFromAnotherProgram(t *testing.T) {
	_, err := abshist.ReadTrace("h", strings.NewReader(fileForeignLog))
	require.EqualError(t, err, `h:1: unknown field "tool"`)

	trace, err := abshist.ReadOptions{IgnoreUnknownFields: true}.ReadTrace("h", strings.NewReader(fileForeignLog))
	require.NoError(t, err)
	want := []string{"2 by 0: enqueue(a)  1-2", "c9-1 by ann: enqueue(b)  3-4", "1 by 0: dequeue() b 5-6"}
	require.Equal(t, want, fileNamedEvents(trace))
	require.Equal(t, []abshist.EventID{1, 2, 3}, recIDs(trace.Events))
	require.Equal(t, want, fileNamedEvents(recRead(t, recWrite(t, trace))))
	_, err = trace.Check(t.Context(), 0)
	require.ErrorContains(t, err, "#c9-1 enqueue(b)")
	require.ErrorContains(t, err, `unknown fields were ignored: "tool", "host", "format"`)
}

func TestFileEdgesFollowTheirNames(t *testing.T) {
	for _, edge := range [][2]string{{"5", `"x"`}, {`"x"`, "5"}} {
		trace := recRead(t, fmt.Sprintf(`{"format":"abshist","version":2,"kind":"abstract"}
{"id":5,"op":"a","start":1,"end":4}
{"type":"edge","from":5,"to":5}
{"type":"edge","from":%s,"to":%s}
{"id":"x","op":"a","start":2,"end":3}`, edge[0], edge[1]))
		var names []string
		for _, e := range trace.Edges {
			names = append(names, trace.EventName(e.From), trace.EventName(e.To))
		}
		require.Equal(t, []string{"5", "5", strings.Trim(edge[0], `"`), strings.Trim(edge[1], `"`)}, names)
	}
}

func TestFileOfCallsKeepsItsNames(t *testing.T) {
	const calls = "[9] call enq(1)\n[Ann] call deq\n[9] return\n[ann] return 1\n"
	require.Equal(t, []string{"9 by 0: enqueue(1)  1-3", "ann by 1: dequeue() 1 2-4"}, fileNamedEvents(recRead(t, calls)))
	require.Equal(t, []string{"1 by 9: enqueue(1)  1-3", "2 by ann: dequeue() 1 2-4", "3 by 9: dequeue()  5-0"}, fileNamedEvents(recRead(t, calls+"[9] call deq\n")))
	const thread = "[140737488355328] call pop\n[140737488355328] return\n"
	require.Equal(t, "140737488355328", recRead(t, thread+thread).ClientName(0))
}

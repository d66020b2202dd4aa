package abshist_test

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// recFuzzFile requires that whatever reads also checks without a panic, and survives being written.
func recFuzzFile(t *testing.T, text string) {
	trace, err := abshist.ReadTrace("h", strings.NewReader(text))
	if err != nil {
		require.ErrorAs(t, err, new(*abshist.ParseError))
		if trace, err = (abshist.ReadOptions{IgnoreUnknownFields: true}).ReadTrace("h", strings.NewReader(text)); err != nil {
			return
		}
		require.NotEmpty(t, trace.Warnings())
	}
	_, verdict := trace.Check(t.Context(), 1000)
	written := recWrite(t, trace)
	again := recRead(t, written)
	require.Equal(t, written, recWrite(t, again))
	if trace.Violation == nil && !trace.Abstract { // otherwise an argument that fits no operation may be spelt anew
		require.Equal(t, fileNamedEvents(trace), fileNamedEvents(again))
	}
	_, second := again.Check(t.Context(), 1000)
	require.Equal(t, errors.As(verdict, new(*abshist.Violation)), errors.As(second, new(*abshist.Violation)))
	if v, ok := errors.AsType[*abshist.Violation](verdict); ok {
		_, stored := recRead(t, recWrite(t, v.Trace)).Check(t.Context(), 1000)
		require.EqualError(t, stored, v.Error())
	}
}

func FuzzFileJSON(f *testing.F) {
	golden, err := os.ReadFile(recGoldenFile)
	require.NoError(f, err)
	f.Add(string(golden))
	f.Add(recJSONSample)
	f.Add(`{"format":"abshist","version":1}` + "\n" + `{"id":0,"op":"","start":0}`)
	f.Add(recUTF16(binary.LittleEndian, recJSONSample))
	f.Add(strings.Replace(recJSONSample, `"spec"`, `"kind":"abstract","spec"`, 1) + `{"type":"edge","from":2,"to":1}`)
	f.Add(strings.NewReplacer("enqueue", "write", "dequeue", "read", "queue", "register", `"empty"`, `{"a":[0]}`).Replace(recJSONSample))
	for _, path := range fileSamples {
		sample, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(sample))
	}
	for _, c := range fileForms {
		if c.text[0] == '{' {
			f.Add(c.text)
		}
	}
	f.Add(fileForeignLog)
	f.Fuzz(recFuzzFile)
}

func FuzzFileCalls(f *testing.F) {
	f.Add(recTextSample)
	f.Add(recUTF16(binary.BigEndian, recTextSample))
	f.Add("[a] call push(x)\r\n[a] return\r\n[a] call pop()\r\n[a] return y")
	f.Add("# @object atomic-set\n[1] call add(1)\n[2] call contains(1)\n[2] return true\n[1] return false")
	for _, c := range fileForms {
		if c.text[0] != '{' {
			f.Add(c.text)
		}
	}
	f.Fuzz(recFuzzFile)
}

func FuzzFileWriter(f *testing.F) {
	f.Add("put", `"a\b"`, "\x00\u2028</script>", uint64(1), uint64(math.MaxUint64-1), -3)
	f.Add("get", "null", " ", uint64(1<<53+1), uint64(0), 0)
	f.Fuzz(func(t *testing.T, op, arg, result string, start, end uint64, client int) {
		e := abshist.TextEvent{ID: abshist.EventID(start), Client: client, Op: abshist.Op(strings.ToValidUTF8(op, "")), Start: start, End: end}
		if e.Arg = strings.ToValidUTF8(arg, ""); e.Completed() {
			e.Result = strings.ToValidUTF8(result, "")
		}
		trace := &abshist.Trace{Spec: e.Arg, Retired: end}
		trace.Events = []abshist.TextEvent{e}
		trace.Violation = &abshist.Violation{Rule: abshist.Rule(e.Result), Detail: e.Arg, Events: trace.Events, Trace: trace}
		require.Equal(t, trace, recRead(t, recWrite(t, trace)))
	})
}

package abshist_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

// fileOfCalls is fileOf for calls written as "op arg:result", with JSON for the values.
func fileOfCalls(header, calls string) string {
	var events []string
	for call := range strings.SplitSeq(calls, "; ") {
		call, result, returns := strings.Cut(call, ":")
		op, arg, takes := strings.Cut(call, " ")
		fields := fmt.Sprintf(`"op":%q`, op)
		if takes {
			fields += `,"arg":` + arg
		}
		if returns {
			fields += `,"result":` + result
		}
		events = append(events, fields)
	}
	return fileOf(header, events...)
}

func TestTraceCheckOfEachSpecification(t *testing.T) {
	const set, one, abstract = fileSet, fileQueue + `,"capacity":1`, `,"kind":"abstract"`
	for _, c := range []struct{ header, calls, verdict, says string }{
		{fileRegister, `read:null; write 0; read:0`, "linearizable", ""},
		{fileRegister, `read:"None"`, "linearizable", ""},
		{fileRegister, `read:0.0`, "linearizable", ""},
		{fileRegister, `read:null; read:0`, "violation", ""},
		{fileRegister, `read:1`, "violation", "expected the initial value, got 1"},
		{fileRegister, `cas [0,1]:false; write 0; read:0`, "linearizable", ""},
		{fileRegister, `cas [null,1]:true; cas [1,2]:false`, "violation", "expected true, got false"},
		{fileRegister + `,"initial":5`, `read:5`, "linearizable", ""},
		{fileRegister + `,"initial":5`, `read:0`, "violation", "expected 5, got 0"},
		{fileRegister + `,"initial":0`, `cas [0,1]:false`, "violation", "expected true, got false"},
		{fileRegister, `read:[0]; read:[0,0]; read:[]; read:{}; read:0; read:null; read:false; read:""; read:0.0`, "unknown", `"initial"`},

		{fileMap, `store ["a, b",1]; load "a, b":1; load "a":null`, "linearizable", ""},
		{fileMap, `store [1,2]; loadorstore [1,3]:null`, "violation", "expected 2, got empty"},
		{fileMap + abstract, `store [1,2]; compareanddelete [1,2]:true; load 1:2`, "violation", "expected empty, got 2"},

		{one, `enqueue 1; enqueue 2:"full"; dequeue:1`, "linearizable", ""},
		{one, `enqueue 1:"full"`, "violation", "full"},
		{one, `enqueue 1; enqueue 2`, "violation", "expected full, got no refusal"},
		{one + `,"loose":true`, `enqueue 1:"full"; close`, "violation", "full"},
		{one, `enqueue 1; close; enqueue 2:"full"`, "violation", "expected closed, got full"},
		{fileQueue + abstract, `enqueue 1:"full"`, "unknown", "does not give the capacity"},
		{fileQueue, `enqueue "closed"; dequeue:"closed"`, "linearizable", ""},
		{fileQueue, `drained:false; enqueue 1; close; close; drained:false; dequeue:1; dequeue:null; dequeue:"closed"`, "linearizable", ""},
		{fileQueue, `close; enqueue 1`, "violation", "expected closed, got no refusal"},
		{fileQueue, `enqueue 1:"closed"; close`, "violation", "expected no refusal, got closed"},
		{fileQueue, `dequeue:"closed"; close`, "violation", "expected empty, got closed"},
		{fileQueue, `enqueue 1; close; drained:true`, "violation", "drained(): true"},
		{fileQueue + abstract, `enqueue 1; close; dequeue:"closed"`, "violation", "expected 1, got closed"},

		{fileQueue, `enqueue ""; dequeue:""; dequeue:null`, "linearizable", ""},
		{fileQueue, `enqueue ""; dequeue:null`, "violation", `expected "", got empty`},

		{fileOrdered, `store [1,"a"]; store [2,"b"]; swap [1,"c"]:"a"; loadorstore [1,"d"]:"c"; loadorstore [3,"e"]:null; load 3:"e"; delete 3; max:[2,"b"]`, "linearizable", ""},
		{fileOrdered, `store [1,"a"]; store [3,"b"]; floor 2:[1,"a"]; ceiling 3:[3,"b"]; lower 1:null; higher 1:[3,"b"]; popminupto 0:null; popminupto 1:[1,"a"]; popmax:[3,"b"]; popmin:null`, "linearizable", ""},
		{fileOrdered, `update [1,"a"]:null; update [1,"b"]:"a"; update 1:"b"; loadanddelete 1:null`, "linearizable", ""},
		{fileOrdered, `store [1,"a"]; store [1,"b"]; min:[1,"a"]`, "violation", "expected 1, b, got 1, a"},
		{fileOrdered, `store [1,"a"]; update [1,"b"]:null`, "violation", "update(1, b): empty"},
		{fileOrdered + abstract, `store [1,"a"]; load 1:null`, "violation", "expected a, got empty"},
		{fileOrdered + abstract, `store [1,"a..."]; load 1:"a..."`, "unknown", "cut short"},

		{set, `insert 10:true; insert 9:true; insert -1.5:true; popmin:-1.5; floor 9:9; ceiling 9.5:10; ceiling 11:null; popmax:10; max:9`, "linearizable", ""},
		{set, `insert 9007199254740993:true; insert 9007199254740992:true; floor 1e30:9007199254740993`, "linearizable", ""},
		{set, `insert "\"a\"":true; insert "\"a b\"":true; min:"\"a\""; remove "\"a\"":true; contains "\"a\"":false`, "linearizable", ""},
	} {
		_, err := recRead(t, fileOfCalls(c.header, c.calls)).Check(t.Context(), 0)
		require.Equal(t, c.verdict, recVerdict(err), "%s: %v", c.calls, err)
		if err != nil {
			require.ErrorContains(t, err, c.says, c.calls)
		}
	}
	for calls, says := range map[string]string{`enqueue 1:"full"`: `add its "capacity"`, `enqueue "closed"; close`: "rename it"} {
		_, err := recRead(t, fileOfCalls(fileQueue, calls)).Check(t.Context(), 0)
		require.ErrorContains(t, err, says)
	}
	for _, path := range fileSamples {
		trace, err := abshist.ReadFile(path)
		require.NoError(t, err)
		_, err = trace.Check(t.Context(), 0)
		require.NoError(t, err, path)
	}
}

// sameFromARecorder requires one verdict from a recorder and from its file, on runs in which calls
// overlap, some never return, and some return what another did.
func sameFromARecorder[S, A any](t *testing.T, spec abshist.Spec[S, A, abshist.Maybe[string]], ops []abshist.Op, arg func(value func() string) A) {
	verdicts := map[string]int{}
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 14))
		value := func() string { return []string{"", "empty", `a, "b`}[rng.IntN(3)] }
		r, state, finish := abshist.NewRecorder(spec), spec.Init(), func() {}
		for client := range 8 {
			op, a := ops[rng.IntN(len(ops))], arg(value)
			call := r.Start(client, op, a)
			finish()
			next, result, err := spec.Apply(state, op, a)
			require.NoError(t, err)
			if finish = func() { call.Complete(result) }; rng.IntN(10) == 0 {
				finish = func() {}
			}
			if rng.IntN(4) > 0 { // or else the effect is lost
				state = next
			}
		}
		_, want := r.Check(t.Context())
		_, got := recRead(t, recWrite(t, r.Trace())).Check(t.Context(), 0)
		require.Equal(t, recVerdict(want), recVerdict(got), "%s, seed %d", spec.Name(), seed)
		verdicts[recVerdict(got)]++
	}
	require.Positive(t, verdicts["linearizable"])
	require.Positive(t, verdicts["violation"])
}

func TestTraceCheckAgreesWithARecorder(t *testing.T) {
	for _, spec := range []func(int) abshist.Spec[[]string, string, abshist.Maybe[string]]{abshist.BoundedQueueSpec[string], abshist.LooseQueueSpec[string]} {
		sameFromARecorder(t, spec(2), []abshist.Op{abshist.Enqueue, abshist.Enqueue, abshist.Dequeue}, func(value func() string) string { return value() })
	}
	sameFromARecorder(t, abshist.CASRegisterSpec("empty"), []abshist.Op{abshist.Read, abshist.Write, abshist.CompareAndSwap},
		func(value func() string) abshist.RegisterArg[string] {
			return abshist.RegisterArg[string]{Old: value(), Value: value()}
		})
	sameFromARecorder(t, abshist.MapSpec[string, string](), []abshist.Op{
		abshist.Load, abshist.Store, abshist.Delete, abshist.Swap, abshist.LoadOrStore, abshist.LoadAndDelete, abshist.CompareAndSwap, abshist.CompareAndDelete,
	}, func(value func() string) abshist.MapArg[string, string] {
		return abshist.MapArg[string, string]{Key: value(), Old: value(), Value: value()}
	})
}

func TestAResultWithoutAnEndIsAnError(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue"}
	trace.Events = []abshist.TextEvent{{ID: 1, Op: abshist.Dequeue, Result: "empty"}}
	_, err := trace.Check(t.Context(), 0)
	require.ErrorContains(t, err, "has a result but End is 0")
}

func TestTiesOfOneClientAreReported(t *testing.T) {
	const a, b = `{"id":1,"client":"ann","op":"enqueue","arg":1,"start":3,"end":5}` + "\n", `{"id":2,"client":"ann","op":"enqueue","arg":2,"start":5,"end":6}` + "\n"
	for events, tied := range map[string]bool{
		a + b: true, b + a: true,
		a + strings.Replace(b, "ann", "bo", 1):         false,
		strings.Replace(b, ":5", ":6", 1) + a:          false,
		strings.Replace(a, `,"end":5`, "", 1) + b:      false,
		strings.ReplaceAll(a+b, `"client":"ann",`, ""): false,
	} {
		warnings := strings.Join(recRead(t, recHeader+events).Warnings(), "")
		require.Equal(t, tied, strings.Contains(warnings, `their order went unchecked: the first are #1 and #2 of client "ann"`), events)
	}
}

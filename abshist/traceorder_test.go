package abshist_test

import (
	"cmp"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

func TestAViolationNeverRestsOnAGuessedOrder(t *testing.T) {
	const abstract, twoKeys = `,"kind":"abstract"`, `insert 10:true; insert 9:true; `
	for _, c := range []struct{ header, calls, verdict, says string }{
		{fileSet, twoKeys + `min:9`, "linearizable", "as numbers"},
		{fileSet, twoKeys + `min:10`, "linearizable", "by their bytes"},
		{fileSet, `insert [10,1]:true; insert [2,1]:true; insert [2]:true; popmin:[2]; popmin:[2,1]`, "linearizable", "as tuples"},
		{fileSet, `insert "{10 \"a\"}":true; insert "{-2 \"b\"}":true; insert "{2 \"b\"}":true; max:"{10 \"a\"}"`, "linearizable", "as tuples"},
		{fileSet, `insert "job10":true; insert "job9":true; min:"job9"`, "linearizable", "digits count as numbers"},
		{fileSet, `insert "B":true; insert "a":true; min:"a"`, "linearizable", "whatever its case"},
		{fileOrdered, `store [10,1]; store [9,2]; min:[10,1]`, "linearizable", "by their bytes"},
		{fileSet, twoKeys + `contains 9:true`, "linearizable", ""},

		{fileSet, twoKeys + `min:9; max:9`, "violation", "keys were ordered as numbers; the history is illegal too if they are ordered by their bytes"},
		{fileSet, `insert 1:true; insert 2:true; min:2`, "violation", `"descending":true`},

		{fileSet + `,"order":"numbers"`, twoKeys + `min:9`, "linearizable", ""},
		{fileSet + `,"order":"numbers"`, twoKeys + `min:10`, "violation", "expected 9, got 10"},
		{fileSet + `,"order":"bytes"`, twoKeys + `min:9`, "violation", "expected 10, got 9"},
		{fileSet + `,"order":"numbers","descending":true`, twoKeys + `min:10; higher 10:9`, "linearizable", ""},
		{fileSet + `,"order":[10,9]`, twoKeys + `min:9`, "violation", "expected 10, got 9"},
		{fileSet + `,"order":[10]`, twoKeys + `min:9`, "error", "does not fit the key 9"},
		{fileSet + `,"order":"numbers"`, `insert "a":true; min:"a"`, "error", "does not fit the key a"},

		{fileSet + abstract, `insert 1:true; insert 2:true; min:2`, "linearizable", "as numbers, descending"},
		{fileSet + abstract, twoKeys + `min:9; max:9`, "unknown", "which keys"},
		{fileSet + abstract + `,"order":"numbers"`, twoKeys + `min:10`, "violation", "expected 9, got 10"},

		{fileSet, `insert "empty":true; min:"empty"`, "error", "rename it"},
		{fileSet, `insert "empty":true; contains "empty":true`, "linearizable", ""},
		{fileOrdered, `store ["empty",1]; popmin:["empty",1]; popmin:"empty"`, "linearizable", ""},
	} {
		pass, err := recRead(t, fileOfCalls(c.header, c.calls)).Decide(t.Context(), 0)
		verdict, _, _ := strings.Cut(recVerdict(err), ":")
		require.Equal(t, c.verdict, verdict, "%s: %v", c.calls, err)
		if err != nil {
			require.ErrorContains(t, err, c.says, c.calls)
		} else if require.Equal(t, c.says == "", pass.Assumptions == nil, c.calls); c.says != "" {
			require.Contains(t, pass.Assumptions[0], c.says, c.calls)
		}
	}
}

func TestObjectsHaveNoUsualOrder(t *testing.T) {
	inserts := []string{`"op":"insert","arg":{"due":1,"by":2},"result":true`, `"op":"insert","arg":{"due":2,"by":1},"result":true`}
	for result, verdict := range map[string]string{`{"due":1,"by":2}`: "unknown", `{"due":3,"by":3}`: "violation"} {
		_, err := recRead(t, fileOf(fileSet, append(inserts, `"op":"min","result":`+result)...)).Check(t.Context(), 0)
		require.Equal(t, verdict, recVerdict(err), err)
	}
}

func TestCallTextStatesItsOrder(t *testing.T) {
	const calls = "[1] call add 10\n[1] return true\n[1] call add 9\n[1] return true\n[1] call min\n[1] return 10\n"
	for order, verdict := range map[string]string{"numbers": "violation", "numbers descending": "linearizable", "is what we want": "linearizable"} {
		trace := recRead(t, "# @object atomic-set\n# @order "+order+"\n"+calls)
		_, err := trace.Check(t.Context(), 0)
		require.Equal(t, verdict, recVerdict(err), order)
		require.Equal(t, strings.HasPrefix(order, "numbers"), trace.Warnings() == nil, order)
	}
}

func TestAnUncompletedUpdateMayHaveStoredAnything(t *testing.T) {
	for update, verdict := range map[string]string{
		`"arg":[1],"start":1`: "unknown", `"arg":[1,"b"],"start":1`: "linearizable", `"arg":[1,"c"],"start":1`: "violation", `"arg":[1],"start":9`: "violation",
	} {
		_, err := recRead(t, fileOfCalls(fileOrdered, `store [1,"a"]; load 1:"b"`)+`{"id":3,"op":"update",`+update+"}\n").Check(t.Context(), 0)
		require.Equal(t, verdict, recVerdict(err), "%s: %v", update, err)
	}
}

func TestAnOrderedMapHasTheSameVerdictInAFile(t *testing.T) {
	spec, verdicts := abshist.OrderedMapSpec(cmp.Compare), map[string]int{}
	for seed := range uint64(scaled(500)) {
		rng := rand.New(rand.NewPCG(seed, 10))
		h := recSimulate(rng, spec, recCalls(3, recOrderedMapArg(3), recOrderedMapOps...)(), 10, 3, 0.05)
		recDisturb(rng, h)
		trace := &abshist.Trace{Spec: spec.Name()}
		for i := range h.Events {
			e := &h.Events[i]
			arg, result := spec.Describe(e.Op, e.Arg, e.Result)
			if e.Result.OK && !strings.Contains(result, ",") {
				e.Result.Value.Key = e.Arg.Key // which the text leaves out
			}
			trace.Events = append(trace.Events, abshist.TextEvent{ID: e.ID, Client: int(e.ID), Op: e.Op, Arg: arg, Result: result, Start: e.Start, End: e.End})
		}
		_, want := abshist.CheckSome(t.Context(), spec, h, 0)
		_, got := recRead(t, recWrite(t, trace)).Check(t.Context(), 0)
		require.Equal(t, recVerdict(want), recVerdict(got), "seed %d: %v", seed, got)
		verdicts[recVerdict(got)]++
	}
	require.Positive(t, verdicts["linearizable"])
	require.Positive(t, verdicts["violation"])
}

package browser

import (
	"flag"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
)

var screenshot = flag.String("screenshot", "", "have TestViolation save its page in this PNG `file`")

const labels = ".event > text"

// missingEdge has a monitor watch ghost code that forgets, at its last take, to order the enqueue
// before one that is still under way.
func missingEdge(t *testing.T) *abshist.Trace {
	m := abshist.NewMonitor()
	w := abshist.WatchQueue[int](m)
	w.Lock()
	one, two, first := w.StartEnqueue(0, 1), w.StartEnqueue(0, 2), w.StartDequeue(0)
	w.CompleteEnqueue(two)
	w.Take(first, two)
	w.CompleteEnqueue(one)
	three, second := w.StartEnqueue(0, 3), w.StartDequeue(0)
	w.Take(second, one)
	four, third := w.StartEnqueue(0, 4), w.StartDequeue(0)
	w.StartDequeue(0)
	w.CompleteEnqueue(four)
	w.CompleteEnqueue(three)
	w.CompleteDequeue(third, four)
	w.Order(four, third)
	w.Unlock()
	var v *abshist.Violation
	require.ErrorAs(t, m.Err(), &v)
	return v.Trace
}

func TestViolation(t *testing.T) {
	b := open(t, missingEdge(t))
	if *screenshot != "" {
		b.screenshot(*screenshot)
	}
	require.Equal(t, []string{"lane 0", "lane 1", "lane 2", "lane 3"}, b.texts(".lane-name"))
	require.Len(t, b.texts(labels), 8)
	require.Equal(t, []string{"#8 dequeue()"}, b.texts(".pending > text"))
	require.NotEqual(t, "none", evaluate[string](b, `getComputedStyle(document.querySelector(".pending rect")).strokeDasharray`))
	require.Equal(t, []string{"#7 dequeue(): 4"}, b.texts(".culprit > text"))
	require.Equal(t, []string{"#7 dequeue(): 4"}, b.texts("#linearization .illegal span"))
	require.Equal(t, []string{"expected 3, got 4"}, b.texts("#mismatch"))
	require.Len(t, b.texts(".edge"), 3)

	require.Empty(t, b.texts("#tooltip"))
	b.hover(".pending rect")
	require.Equal(t, []string{"#8 dequeue()\nlane 3, since tick 14, uncompleted"}, b.texts("#tooltip"))
}

func TestStepping(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue", Abstract: true}
	x, y, z := trace.Start(0, abshist.Enqueue, "1"), trace.Start(1, abshist.Enqueue, "2"), trace.Start(2, abshist.Dequeue, "")
	trace.Complete(x, "")
	trace.Order(x, z)
	trace.Order(x, y)
	trace.Complete(y, "")
	trace.Order(y, z)
	trace.Complete(z, "1")
	b := open(t, trace)
	edges := func() []string {
		return evaluate[[]string](b, `[...document.querySelectorAll(".edge")].map(e => e.dataset.arrow)`)
	}
	require.Empty(t, b.texts("#report"))
	require.Equal(t, []string{"1", "2"}, edges(), "the first edge follows from the others")

	b.click("#back")
	require.Equal(t, []string{"tick 8: order #2 enqueue(2) before #3 dequeue()"}, b.texts("#commitment"))
	require.Equal(t, []string{"#3 dequeue()"}, b.texts(".pending > text"))
	b.do(chromedp.KeyEvent(kb.ArrowLeft))
	require.Equal(t, []string{"tick 7: complete #2 enqueue(2)"}, b.texts("#commitment"))
	require.Equal(t, []string{"0", "1"}, edges(), "the first edge is not yet implied")
	for range 10 {
		b.do(chromedp.KeyEvent(kb.ArrowLeft))
	}
	require.Equal(t, []string{"#1 enqueue(1)"}, b.texts(labels))
	require.Empty(t, edges())
	b.click("#forward")
	require.Equal(t, []string{"tick 2: start #2 enqueue(2)"}, b.texts("#commitment"))
}

func TestTenThousandEventsOpenAtTheViolation(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue"}
	for i := range 5000 {
		value := strconv.Itoa(i)
		enqueue, dequeue := trace.Start(i%4, abshist.Enqueue, value), trace.Start(4+i%4, abshist.Dequeue, "")
		if i == 3000 {
			value = "5"
		}
		trace.Complete(enqueue, "")
		trace.Complete(dequeue, value)
	}
	_, err := trace.Check(t.Context(), 0)
	var v *abshist.Violation
	require.ErrorAs(t, err, &v)
	b := open(t, v.Trace)
	require.Equal(t, []string{"10000 events"}, b.texts("#extent"))
	require.Equal(t, []string{"#6002 dequeue(): 5"}, b.texts(".culprit > text"))
	require.Less(t, evaluate[int](b, `document.querySelectorAll("*").length`), 300)
	require.Empty(t, b.texts("#stepper"))

	b.click("#linearization button")
	require.Equal(t, []string{"#11 enqueue(5)"}, b.texts(".current > text"))
	require.Empty(t, b.texts(".culprit"))
	b.click("#overview")
	require.NotEmpty(t, b.texts(labels))
	require.Empty(t, b.texts(".event.fault"))
	b.click("#jump")
	require.Len(t, b.texts(".culprit"), 1)
	b.click("#only")
	require.Equal(t, []string{"#11 enqueue(5)", "#12 dequeue(): 5", "#6002 dequeue(): 5"}, b.texts(labels))
}

func TestLabelsStayInTheirBarsWhileScrolling(t *testing.T) {
	trace := &abshist.Trace{Spec: "queue"}
	for i := range 40 {
		trace.Complete(trace.Start(0, abshist.Enqueue, strconv.Itoa(1e9+i)), "")
	}
	b := open(t, trace)
	for _, left := range []int{200, 250, 300, 350} {
		evaluate[int](b, `document.getElementById("scroller").scrollLeft = %d`, left)
		b.do()
		right := func(selector string) float64 {
			return evaluate[float64](b, `document.querySelector(%q).getBoundingClientRect().right`, selector)
		}
		require.Less(t, right(labels), right(".event rect"), "scrolled to %d", left)
	}
}

func TestValuesAreNeverMarkup(t *testing.T) {
	const markup = `</script></title><img src=x onerror="throw 1"><b>&lt;`
	trace := &abshist.Trace{Spec: markup, Abstract: true}
	trace.Events = []abshist.TextEvent{{ID: 1<<63 + 1, Op: "put", Arg: markup, Site: markup, Start: 1<<53 + 1, End: 1<<53 + 3}}
	trace.Violation = &abshist.Violation{Rule: markup, Detail: markup, Expected: markup, Actual: markup, Events: trace.Events}
	b := open(t, trace)
	b.hover(".event rect")
	require.Equal(t, []string{"#9223372036854775809 put(" + markup + ")\nlane 0, ticks 9007199254740993-9007199254740995\n" + markup}, b.texts("#tooltip"))
	require.Equal(t, []string{markup}, b.texts("#detail"))
	require.Zero(t, evaluate[int](b, `document.images.length`))
}

func TestABoundedQueueWithNames(t *testing.T) {
	trace, err := abshist.ReadTrace("h", strings.NewReader(`{"format":"abshist","version":2,"spec":"queue","capacity":1}
{"id":"<u>a","client":"<img src=x>","op":"enqueue","arg":1,"start":1,"end":2}
{"id":"b","client":"bo","op":"close","start":3,"end":4}
{"id":"c","client":"bo","op":"enqueue","arg":2,"result":"full","start":5,"end":6}`))
	require.NoError(t, err)
	_, err = trace.Check(t.Context(), 0)
	require.ErrorAs(t, err, &trace.Violation)
	b := open(t, trace)
	require.Equal(t, "Recorded history: queue, capacity 1", evaluate[string](b, `document.title`))
	require.Equal(t, []string{"client <img src=x>", "client bo"}, b.texts(".lane-name"))
	require.Equal(t, []string{"#<u>a enqueue(1)", "#b close()", "#c enqueue(2): full"}, b.texts(labels))
	require.Contains(t, b.texts(".fault > text"), "#c enqueue(2): full")
	require.Zero(t, evaluate[int](b, `document.querySelectorAll("img, u").length`))
}

func TestAnEmptyHistory(t *testing.T) {
	b := open(t, &abshist.Trace{Abstract: true})
	require.Equal(t, []string{"0 events"}, b.texts("#extent"))
	require.Empty(t, b.texts("#stepper"))
}

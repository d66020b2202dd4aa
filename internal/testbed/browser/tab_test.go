package browser

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/view"
)

// chromium is the browser that all tests share.
var chromium context.Context

func TestMain(m *testing.M) {
	if err := withChromium(func() { m.Run() }); err != nil {
		fmt.Fprintln(os.Stderr, "install Chromium, or name it in CHROMIUM:", err)
		os.Exit(1)
	}
}

func withChromium(run func()) error {
	path, err := exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium"))
	if err != nil {
		return err
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to start as root with its sandbox
	)...)
	defer stop()
	ctx, closeBrowser := chromedp.NewContext(allocator)
	defer closeBrowser()
	if err := chromedp.Do(ctx); err != nil {
		return err
	}
	chromium = ctx
	run()
	return nil
}

// A tab has one page open.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open shows the page of a trace. The test fails if the page throws, or requests anything but itself.
func open(t *testing.T, trace *abshist.Trace) tab {
	var page bytes.Buffer
	require.NoError(t, view.HTML(&page, trace))
	path := filepath.Join(t.TempDir(), "page.html")
	require.NoError(t, os.WriteFile(path, page.Bytes(), 0o600))
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()

	var mu sync.Mutex
	var seen []string
	ctx, closeTab := chromedp.NewContext(chromium, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch event := event.(type) {
		case *runtime.EventExceptionThrown:
			seen = append(seen, event.ExceptionDetails.Exception.Description)
		case *network.EventRequestWillBeSent:
			seen = append(seen, event.Request.URL)
		}
	}))
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	t.Cleanup(func() {
		cancel()
		closeTab()
		mu.Lock()
		defer mu.Unlock()
		require.Equal(t, []string{address}, seen)
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1200, 480, chromedp.EmulateScale(1.5)), chromedp.Navigate(address))
	return b
}

// do runs the steps, and waits until the page has drawn their effect.
func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, steps...))
	evaluate[bool](b, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))`)
}

func evaluate[T any](b tab, format string, args ...any) T {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	require.NoError(b.t, err)
	return result
}

// texts returns the text of each element that matches and is on the screen.
func (b tab) texts(selector string) []string {
	b.t.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q)].filter(e => {
		const box = e.getBoundingClientRect();
		return e.checkVisibility() && box.right > 0 && box.left < innerWidth && box.bottom > 0 && box.top < innerHeight;
	}).map(e => e.textContent)`, selector)
}

// centre returns the middle of the first element that matches.
func (b tab) centre(selector string) (x, y float64) {
	b.t.Helper()
	point := evaluate[[2]float64](b, `(box => [box.x + box.width / 2, box.y + box.height / 2])(document.querySelector(%q).getBoundingClientRect())`, selector)
	return point[0], point[1]
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.centre(selector)))
}

func (b tab) hover(selector string) {
	b.t.Helper()
	x, y := b.centre(selector)
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
}

func (b tab) screenshot(path string) {
	png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	require.NoError(b.t, err)
	require.NoError(b.t, os.WriteFile(path, png, 0o644))
}

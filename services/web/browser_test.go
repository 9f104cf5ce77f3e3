package web

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

// browser is a tab of headless Chromium. Any message on its console, such as a breach of the policy, fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func newBrowser(t *testing.T) browser {
	path, err := exec.LookPath(cmp.Or(os.Getenv("RISKMON_CHROMIUM"), "chromium"))
	if err != nil {
		testenv.Missing(t, "chromium on PATH, or its path in RISKMON_CHROMIUM")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, release := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, quiet := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(quiet)
		for message, err := range messages {
			if err != nil {
				return
			}
			t.Errorf("console: %s", message)
		}
	}()
	t.Cleanup(func() { closeTab(); release(); stop(); <-quiet })
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testenv.OK(b.t, chromedp.Do(b.ctx, steps...))
}

// await polls an expression, through any navigation, until it is true.
func (b browser) await(expression string) {
	b.t.Helper()
	testenv.Eventually(b.t, expression, func() bool {
		holds, _ := chromedp.Run(b.ctx,
			chromedp.Evaluate[bool](`document.readyState == "complete" && Boolean(`+expression+`)`))
		return holds
	})
}

func evaluate[T any](b browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	testenv.OK(b.t, err)
	return value
}

// hover moves the mouse to a fraction of the way across a panel's chart, and returns where that is.
func (b browser) hover(panel string, across float64) (x, y float64) {
	b.t.Helper()
	at := evaluate[[2]float64](b, fmt.Sprintf(`(() => {
		const chart = document.querySelector('[data-panel=%s] .chart');
		chart.scrollIntoView({block: "center"});
		const box = chart.getBoundingClientRect();
		return [box.left + %g * box.width, box.top + box.height / 2];
	})()`, panel, across))
	b.do(chromedp.MouseEvent("mouseMoved", at[0], at[1]))
	return at[0], at[1]
}

func has(selector, text string) string {
	return fmt.Sprintf("document.querySelector(%q).textContent.includes(%q)", selector, text)
}

func TestPageInBrowser(t *testing.T) {
	testenv.Long(t)
	s := newSite(t)
	s.publish(s.create(t, "replay"), week()...)
	b := newBrowser(t)
	b.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(s.url))
	b.await(has("h1", "No results yet"))

	s.publish(s.live, signal(1, 0, 0.2), signal(2, 1, 0.3))
	b.await(has("h1", "Financial stress is normal"))
	high := signal(3, 2, 0.7)
	s.publish(s.live, high)
	s.alert(high.Run, "ca", events.Firing)
	b.await(has("h1", "high in Canada") + " && " + has(".flag.firing", "1 alert"))
	if !evaluate[bool](b, `document.querySelector("[data-panel=stress-ca] .chart").getBoundingClientRect().bottom < innerHeight`) {
		t.Error("the answers and the index do not fit a laptop's first screen")
	}

	b.do(chromedp.Click(chromedp.CSS(".flag.firing summary")))
	s.publish(s.live, signal(4, 2, 0.75))
	b.await(has("[data-country=ca]", "0.750") + ` && document.querySelector(".flag.firing").open`)

	b.do(chromedp.Focus(chromedp.CSS("[data-panel=stress-ca] .plot")),
		chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent(kb.ArrowLeft))
	b.await(has(".tip", "Index0.750"))
	x, y := b.hover(dashboards.StressCA, 0.5)
	b.await(has(".tip", "2021-03-02observedIndex0.300Threshold0.500"))
	b.do(chromedp.MouseClickXY(x, y))
	b.await(`location.search == "?to=2021-03-02" && ` + has("h1", "is normal"))

	evaluate[bool](b, `(() => {
		const from = document.querySelector("[name=from]");
		from.value = "2021-03-02";
		return from.dispatchEvent(new Event("input", {bubbles: true}));
	})()`)
	b.do(chromedp.Click(chromedp.CSS("#filters button")))
	b.await(`location.search == "?timeline=live&from=2021-03-02&to=2021-03-02"`)
	if rows := s.get(evaluate[string](b, `document.querySelector(".csv").getAttribute("href")`)); strings.Count(rows, "2021-03-02") != 3 || strings.Count(rows, "\n") != 4 {
		t.Errorf("the download is not of the dates shown: %s", rows)
	}

	b.do(chromedp.SendKeys(chromedp.CSS("select"), "r"))
	b.await(`location.search == "?timeline=replay" && ` + has(".cost", "illustrative"))
	b.hover(dashboards.DriversCA, 0.5)
	b.await(has(".tip", "<img src=x") + ` && !window.broken && !document.querySelector("img")`)

	b.do(chromedp.EmulateViewport(360, 740))
	for _, board := range dashboards.Boards() {
		b.do(chromedp.Navigate(s.url + "/boards/" + board.ID + "?timeline=replay"))
		if width := evaluate[int](b, "document.documentElement.scrollWidth"); width > 360 {
			t.Errorf("%s is %d pixels wide on a phone", board.ID, width)
		}
	}

	report := filepath.Join(t.TempDir(), "report.html")
	testenv.OK(t, os.WriteFile(report, reportOf(t, "replay", week()), 0o600))
	b.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate("file://"+report))
	b.hover("outflows", 0.99)
	b.await(has(".tip", "2021-03-05illustrative") +
		` && getComputedStyle(document.querySelector(".grid")).display == "grid"`)
}

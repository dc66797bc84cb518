package console

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/floatbook/floatbook/internal/demo"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

// A browser is a tab of headless Chromium. Any error on its console, or request beyond the site, fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func startBrowser(t *testing.T, site string) browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on PATH; install it to test the console in a browser")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*processortest.Deadline)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, chromedp.ExecPath(path), chromedp.WSURLReadTimeout(processortest.Deadline),
		chromedp.Flag("headless", true), chromedp.Flag("disable-gpu", true), chromedp.Flag("disable-quic", true), chromedp.NoFirstRun,
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true),
		chromedp.Flag("disable-dev-shm-usage", true), chromedp.Flag("no-sandbox", os.Getuid() == 0))
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	var mu sync.Mutex
	var faults []string
	requests := 0
	must(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			// Chromium draws its date pickers' icons from data: addresses.
			requests++
			if !strings.HasPrefix(e.Request.URL, site+"/") && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "a request for "+e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("an exception: %+v", e.ExceptionDetails.Exception))
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				faults = append(faults, e.Entry.Text)
			}
		}
	}))
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 || requests == 0 {
			t.Errorf("in %d requests the browser met %q", requests, faults)
		}
	})
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

// until waits for a script to be true, through any change of page.
func (b browser) until(script string) {
	b.t.Helper()
	processortest.Eventually(b.t, script, func() bool {
		ctx, cancel := context.WithTimeout(b.ctx, 10*time.Second)
		defer cancel()
		holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool](`document.readyState == "complete" && (`+script+`)`))
		return err == nil && holds
	})
}

func TestInABrowser(t *testing.T) {
	s := demoSite(t)
	s.accept(registered("../<b>", "", `"free_float":"50%"`))
	b := startBrowser(t, s.url)
	const ids = `[...document.querySelectorAll("td.id")].map(td => td.textContent).join()`

	b.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(s.url+"/weights"), chromedp.KeyEvent("/"))
	b.until(`document.activeElement.name == "q"`)
	b.do(chromedp.KeyEvent("\bairw")) // unlike a keyboard, chromedp types a key that the page has taken
	b.until(ids + ` == "AIRCO" && new URLSearchParams(location.search).get("q") == "airw"`)

	// The pickers keep the search, and the link keeps the day.
	b.do(chromedp.SetValue("[name=as_of]", "2024-06-21"), chromedp.Click(".pickers button"))
	b.until(`document.title.includes("2024-06-21") && ` + ids + ` == "AIRCO"`)
	b.do(chromedp.Click("td.id a"))
	b.until(`document.querySelector(".lead dd")?.textContent == "44%" && document.querySelector(".plot .weight").getBoundingClientRect().width > 800`)

	b.do(chromedp.Navigate(s.url+"/?q=%3Cb"), chromedp.Click("td.id a"))
	b.until(`document.querySelector("h1").textContent == "../<b>" && document.querySelector(".lead") != null`)

	s.accept(registered("NEW", "", `"free_float":"50%"`))
	b.until(`checkForNewer() && !document.querySelector("#newer").hidden`)

	b.do(chromedp.Navigate(s.url + "/notices"))
	b.until(`document.querySelector("#live").className == "on"`)
	s.accept(demo.Sequel)
	b.until(`[...document.querySelectorAll("tr.new")].some(tr => /MINECO\s+effective\s+30%\s+0%\s+−30/.test(tr.innerText))`)
}

func TestALargeMarketsOutlookFollowsItsDesk(t *testing.T) {
	s := newSite(t, market(mostAtOnce)...)
	s.accept(registered("NEAR", "", `"free_float":"80%","fol":"50%","foreign_held":"44%"`))
	desk := s.open("/")
	desk.omits("NEAR")
	equal(t, s.open(desk.link("Work it out")).part("watch").rows("Security"), "NEAR")

	b := startBrowser(t, s.url)
	b.do(chromedp.Navigate(s.url))
	b.until(`document.querySelector("#watched").textContent == "1" && document.querySelector("#watch td.id")?.textContent == "NEAR"`)
}

func TestSearchAndFormsInABrowser(t *testing.T) {
	s := demoSite(t)
	b := startBrowser(t, s.url)
	b.do(chromedp.EmulateViewport(1440, 900), chromedp.Navigate(s.url), chromedp.SendKeys("#find [name=text]", "xprt"))
	b.until(`document.querySelector("#matches a")?.textContent == "PORTCOExample Ports"`)
	b.do(chromedp.Click("#matches a"))
	b.until(`document.querySelector(".lead dd")?.textContent == "40%"`)
	b.do(chromedp.Click(".answer .button"))
	b.until(`document.querySelector("[name=foreign_holding]")?.placeholder == "now 35.6%"`)
	b.do(chromedp.SetValue("[name=foreign_holding]", "37%"), chromedp.Click(".primary"))
	b.until(`document.querySelector(".lead dd")?.textContent == "30%"`)

	b.do(chromedp.Navigate(s.url+"/reconcile"), chromedp.SetValue("[name=pasted]", demo.ProviderTable),
		chromedp.SetValue("[name=methodology]", "ftse-uk"), chromedp.Click(".primary"))
	b.until(`document.querySelector(".lead dd")?.textContent == "2"`)

	// On a phone no page scrolls sideways, and its first figure is on screen.
	b.do(chromedp.EmulateViewport(360, 700))
	for path, figure := range map[string]string{
		"/": "td.figure", "/weights": "td.figure", "/security?id=ORBIT": ".lead", "/upcoming": "td.figure", "/flows": "td.figure", "/index": ".lead",
		"/review": ".figures dd", "/diff": "td.figure", "/alerts": "td.figure", "/notices": "td.figure", "/what-if?id=TELCO&fol=30%25": ".lead",
		"/reconcile": "h1", "/events?list=all": "h1",
	} {
		b.do(chromedp.Navigate(s.url + path))
		b.until(fmt.Sprintf(`/* %s */ document.documentElement.scrollWidth <= 360 &&
			(box => box.right <= 360 && box.bottom <= 700)(document.querySelector(%q).getBoundingClientRect())`, path, figure))
	}
}

package console

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/floatbook/floatbook/internal/demo"
)

func TestWhatIf(t *testing.T) {
	s := demoSite(t)
	s.open("/what-if").says("Run the what-if")
	// 37% of a limit of 40% leaves 7.5% of headroom. The September cut-off has passed, and each later review cuts 10 points.
	cut := s.open("/what-if?id=Example+Ports&foreign_holding=37%25").says("What-if for PORTCO", "Weight from 2024-12-23 30%", "From 2025-09-22 it is 0%")
	equal(t, cut.rows("From", "Without it", "With it"), "2024-12-23 40% 30%", "2025-03-24 40% 20%", "2025-06-23 40% 10%", "2025-09-22 40% 0%")
	if trade := cut.rows("Effective", "Trade (USD)")[0]; !strings.HasPrefix(trade, "2024-12-23 −") {
		t.Errorf("the first trade is %q, want a sale", trade)
	}
	for query, want := range map[string]string{
		"id=SOFTCO&fol=60%25":                                "Weight from 2024-09-12 60%", // after T+2
		"id=SOFTCO&fol=60%25&effective=2024-10-01":           "Weight from 2024-10-01 60%",
		"id=BANKCO&holder=state&stake=15%25":                 "Weight from 2024-12-23 85%",
		"id=POWERCO&holder=Quay+Holdings&category=portfolio": "Weight from 2024-12-23 99%",
		"id=CHIPCO&expiry=2025-01-15":                        "Weight from 2024-12-23 52%", // the stake stays locked for one more review
		"id=BANKCO&holder=state&stake=26%25&aum=5m":          "a fund of USD 5.0m",
		"id=SOFTCO&foreign_holding=5%25":                     "It changes no weight",
	} {
		s.open("/what-if?" + query).says(want)
	}
	for query, want := range map[string]string{
		"fol=40%25":             "Name the security",
		"id=SOFTCO&fol=40":      "40%",
		"id=BANKCO&stake=5%25":  "Name the holder",
		"id=BANKCO&holder=sate": "Give the holder a stake or a type",
		"id=CHIPCO&lockup=ipo":  "Give the day",
	} {
		s.openAs("/what-if?"+query, http.StatusBadRequest).says(want, "Run the what-if")
	}
	s.openAs("/what-if?id=NOBODY", http.StatusNotFound).says("is unknown", "Run the what-if")
	s.open("/security?id=PORTCO").says("No change is announced")
}

// submit posts the form of the reconcile page, and follows it to the result. A field named "file" is sent as a file.
func (s *site) submit(status int, fields ...string) node {
	s.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		if fields[i] != "file" {
			must(s.t, form.WriteField(fields[i], fields[i+1]))
			continue
		}
		file, err := form.CreateFormFile("file", "<i>.csv")
		must(s.t, err)
		_, err = io.WriteString(file, fields[i+1])
		must(s.t, err)
	}
	must(s.t, form.Close())
	response, err := http.Post(s.url+"/reconcile", form.FormDataContentType(), &body)
	must(s.t, err)
	root, err := html.Parse(response.Body)
	must(s.t, err)
	must(s.t, response.Body.Close())
	page := node{root, s.t}
	if response.StatusCode != status {
		s.t.Fatalf("status %d, want %d: %s", response.StatusCode, status, page.text())
	}
	return page
}

func TestReconcile(t *testing.T) {
	s := demoSite(t)
	page := s.submit(http.StatusOK, "file", demo.ProviderTable, "methodology", "ftse-uk").says("Breaks 2 Matches 7", "How <i>.csv was read", "Quay Holdings")
	equal(t, page.rows("Security", "Status", "Ours", "Theirs")[:3], "POWERCO break 87% 99%", "SHOPCO break 58% 85%", "XWTR missing  74%")
	download := page.link("Download CSV")
	rows := s.download(download + "&status=break")
	equal(t, rows[0][:7], "security", "methodology", "status", "ours", "theirs", "difference", "cause")
	equal(t, rows[1][:6], "POWERCO", "ftse-uk", "break", "0.87", "0.99", "-0.12")

	// Cells copied from a spreadsheet come with tabs.
	pasted := s.submit(http.StatusOK, "pasted", "Ticker\tOurs?\r\nXSHP\t85%\r\nXAIR\tlots\r\n", "methodology", "ftse-uk", "column", "Ours?", "as_of", "2024-06-21")
	equal(t, pasted.says("1 row could not be read", "Reconciliation on 2024-06-21", "Breaks 0 Matches 1").rows("Security", "Status")[:1], "AIRCO extra")

	s.submit(http.StatusBadRequest, "pasted", demo.ProviderTable).says("A table is of one methodology", "it uses the pasted table again")
	s.submit(http.StatusOK, "pasted", "Ticker;IWF\nXAIR;32,000", "methodology", "ftse-uk", "unit", "percent", "decimal", "comma").says("Matches 1")
	s.submit(http.StatusBadRequest, "pasted", " ").says("Choose a file", "Compare")
	s.submit(http.StatusBadRequest, "pasted", "a", "file", "b").says("both a file and pasted text")
	s.submit(http.StatusRequestEntityTooLarge, "file", strings.Repeat("a", maxUploadBytes)).says("over 8 MiB")
	for i := range mostUploads {
		s.submit(http.StatusOK, "pasted", "Ticker,IWF\nXAIR,0.3"+strconv.Itoa(i), "methodology", "ftse-uk", "unit", "fraction")
	}
	s.openAs(download, http.StatusNotFound).says("upload this one again")
}

package console

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/floatbook/floatbook/internal/demo"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/transport/feed"
	"github.com/floatbook/floatbook/replay"
)

var must = processortest.Must

// A site is a console on a real processor.
type site struct {
	*processortest.Processor
	t     testing.TB
	asker *query.Server
	url   string
}

func newSite(t testing.TB, events ...string) *site {
	t.Helper()
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	asker := query.NewServer(func() (replay.Source, func(), error) {
		view := p.View()
		return view, func() { _ = view.Close() }, nil
	})
	server := httptest.NewServer(New(asker, p.Conn()))
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
		asker.Stop()
	})
	s := &site{p, t, asker, server.URL}
	s.accept(events...)
	return s
}

func demoSite(t testing.TB) *site { return newSite(t, demo.Events()) }

// smallSite has the first 20 ids of the demo, which are five companies with almost no prices.
func smallSite(t testing.TB) *site {
	return newSite(t, strings.Join(regexp.MustCompile(`(?m)^.*"1\.0","id":"\d\d?".*\n`).FindAllString(demo.Events(), -1), ""))
}

func (s *site) accept(events ...string) {
	s.t.Helper()
	if len(events) == 0 {
		return
	}
	for _, outcome := range s.Publish(events...) {
		if outcome.Status == feed.Rejected {
			s.t.Fatalf("%s: %s", outcome.Code, outcome.Message)
		}
	}
}

func quoted(text string) string {
	out, _ := json.Marshal(text)
	return string(out)
}

func event(id, kind, subject, day, data string) string {
	return fmt.Sprintf(`{"id":%s,"source":"test","type":%q,"subject":%s,"time":"%sT09:00:00Z","data":{%s}}`, quoted(id), kind, quoted(subject), day, data)
}

// registered is a London company of 1,000 shares, from 2 January 2024.
func registered(id, name, data string) string {
	return event(id, "security.registered", id, "2024-01-02",
		`"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"name":`+quoted(name)+","+data)
}

func (s *site) fetch(path string, status int) (http.Header, string) {
	s.t.Helper()
	response, err := http.Get(s.url + path)
	must(s.t, err)
	body, err := io.ReadAll(response.Body)
	must(s.t, err)
	must(s.t, response.Body.Close())
	if response.StatusCode != status {
		s.t.Fatalf("%s: status %d, want %d\n%s", path, response.StatusCode, status, body)
	}
	return response.Header, string(body)
}

func (s *site) open(path string) node {
	s.t.Helper()
	return s.openAs(path, http.StatusOK)
}

func (s *site) openAs(path string, status int) node {
	s.t.Helper()
	_, body := s.fetch(path, status)
	root, err := html.Parse(strings.NewReader(body))
	must(s.t, err)
	return node{root, s.t}
}

func (s *site) download(path string) [][]string {
	s.t.Helper()
	_, body := s.fetch(path, http.StatusOK)
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(body, "\ufeff"))).ReadAll()
	must(s.t, err)
	return rows
}

// A node is a part of a page, read as a browser reads it.
type node struct {
	*html.Node
	t testing.TB
}

func (n node) all(tag string) (found []node) {
	for d := range n.Descendants() {
		if d.Type == html.ElementNode && d.Data == tag {
			found = append(found, node{d, n.t})
		}
	}
	return found
}

func (n node) part(id string) node {
	n.t.Helper()
	for d := range n.Descendants() {
		if found := (node{d, n.t}); found.attribute("id") == id {
			return found
		}
	}
	n.t.Fatalf("the page has no part %q:\n%s", id, n.text())
	return n
}

func (n node) attribute(name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func (n node) text() string {
	var text strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			text.WriteString(d.Data)
		}
		if d.Data == "dd" || d.Data == "dt" {
			text.WriteString(" ")
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func (n node) says(phrases ...string) node {
	n.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(n.text(), phrase) {
			n.t.Errorf("the page does not say %q:\n%s", phrase, n.text())
		}
	}
	return n
}

func (n node) omits(phrase string) {
	n.t.Helper()
	if strings.Contains(n.text(), phrase) {
		n.t.Errorf("the page says %q:\n%s", phrase, n.text())
	}
}

func (n node) link(text string) string {
	n.t.Helper()
	for _, a := range n.all("a") {
		if a.text() == text && a.attribute("href") != "" {
			return a.attribute("href")
		}
	}
	n.t.Fatalf("the page has no link %q:\n%s", text, n.text())
	return ""
}

// rows returns some columns of the first table that has them all, each row's cells joined by spaces.
func (n node) rows(headings ...string) (rows []string) {
	n.t.Helper()
	for _, table := range n.all("table") {
		var columns []int
		for _, heading := range headings {
			columns = append(columns, slices.IndexFunc(table.all("th"), func(th node) bool { return th.text() == heading }))
		}
		if slices.Contains(columns, -1) {
			continue
		}
		for _, tr := range table.all("tr")[1:] {
			var cells []string
			for _, column := range columns {
				cells = append(cells, tr.all("td")[column].text())
			}
			rows = append(rows, strings.TrimSpace(strings.Join(cells, " ")))
		}
		return rows
	}
	n.t.Fatalf("the page has no table of %q:\n%s", headings, n.text())
	return nil
}

func equal(t testing.TB, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

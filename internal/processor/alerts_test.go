package processor_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/metrics"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

func TestAlertsShowInOutcomesAndMetrics(t *testing.T) {
	p := underEventsClock(t)
	queries, err := query.Start(p.Conn().Conn, func() (replay.Source, func(), error) {
		view := p.View()
		return view, func() { _ = view.Close() }, nil
	})
	must(t, err)
	defer queries.Stop()
	measures := metrics.New("test")
	measures.WatchAlerts(queries)
	expectSeries := func(series string) {
		t.Helper()
		processortest.Eventually(t, series, func() bool {
			page := httptest.NewRecorder()
			measures.ServeHTTP(page, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil))
			return strings.Contains(page.Body.String(), series+"\n")
		})
	}

	const when = "2024-01-10T09:00"
	outcomes := p.Publish(
		registered("A"),
		event("1", "shares.split", "A", when, `"new":1,"old":15,"effective":"2024-04-15"`),
		event("2", "shares.split", "A", when, `"new":15,"old":1,"effective":"2024-04-15"`),
		event("3", "price.closed", "A", when, `"price":"145","currency":"GBX","effective":"2024-01-09"`),
		event("4", "price.closed", "A", when, `"price":"1.45","currency":"GBX"`),
	)
	var codes []string
	for i, outcome := range outcomes {
		codes = append(codes, outcome.Alert)
		if outcome.Held != (i == 2) || (outcome.Alert == "") != (outcome.Warning == "") {
			t.Errorf("outcome %d is %+v", i, outcome)
		}
	}
	expect(t, codes, "", "", "action-contradicts", "", "close-jump")
	expectSeries(`floatbook_alerts{code="action-contradicts"} 1`)

	expect(t, verdicts(p.Publish(`{"id":"5","source":"test","type":"event.confirmed","time":"2024-01-11T09:00:00Z","data":{"source":"test","id":"2"}}`)), "accepted")
	expectSeries(`floatbook_alerts{code="action-contradicts"} 0`)
}

// Package console is the web console: pages rendered on the server from the queries of package query.
//
// A page's whole state is in its address, so every page can be bookmarked and works without JavaScript.
package console

import (
	"embed"
	"fmt"
	"net/http"

	"github.com/floatbook/floatbook/internal/lookup"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/replay"
)

//go:embed templates static
var files embed.FS

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

type console struct {
	server  *query.Server
	conn    *broker.Conn
	streams chan struct{} // one for each page that is following notices

	uploads uploads

	desks           shelf[query.UpcomingRequest, desk]
	flows           shelf[query.FlowsRequest, flows]
	alerts          shelf[query.DayRequest, alerts]
	directory       shelf[struct{}, lookup.Directory]
	whatIfs         shelf[query.FlowsRequest, outcome]
	reconciliations shelf[comparison, reconciliation]
	weights         shelf[query.DayRequest, weights]
	securities      shelf[query.DayRequest, dossier]
	upcoming        shelf[query.UpcomingRequest, upcoming]
	reviews         shelf[query.ReviewRequest, review]
	indices         shelf[query.LevelsRequest, indices]
	constituents    shelf[query.ConstituentsRequest, sheet[replay.Constituent]]
	differences     shelf[query.DiffRequest, differences]
	stored          shelf[query.LogRequest, storedEvents]
}

// New returns the console's pages, which ask their questions of a server and watch notices through a connection.
func New(server *query.Server, conn *broker.Conn) http.Handler {
	c := &console{
		server: server, conn: conn, streams: make(chan struct{}, maxStreams),
		desks:        shelf[query.UpcomingRequest, desk]{size: 2, work: askDesk},
		flows:        shelf[query.FlowsRequest, flows]{size: 2, work: askFlows},
		alerts:       shelf[query.DayRequest, alerts]{size: 2, work: askAlerts},
		directory:    shelf[struct{}, lookup.Directory]{size: 1, work: askDirectory},
		whatIfs:      shelf[query.FlowsRequest, outcome]{size: 4, work: askWhatIf},
		weights:      shelf[query.DayRequest, weights]{size: 4, work: askWeights, glances: query.DayRequest.IsOfTheMarketNow},
		securities:   shelf[query.DayRequest, dossier]{size: 8, work: askDossier},
		upcoming:     shelf[query.UpcomingRequest, upcoming]{size: 2, work: askUpcoming},
		reviews:      shelf[query.ReviewRequest, review]{size: 4, work: askReview},
		indices:      shelf[query.LevelsRequest, indices]{size: 4, work: askIndices},
		constituents: shelf[query.ConstituentsRequest, sheet[replay.Constituent]]{size: 2, work: askConstituents},
		differences:  shelf[query.DiffRequest, differences]{size: 2, work: askDifferences},
		stored:       shelf[query.LogRequest, storedEvents]{size: 3, work: askStored},
	}
	c.reconciliations.size, c.reconciliations.work = mostUploads, c.askReconciliation
	routes := http.NewServeMux()
	desk, weights := page(c, "desk", "Desk", c.showDesk), page(c, "weights", "Weights", c.showWeights)
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.RawQuery == "" {
			desk(w, r)
		} else { // the first release had the weights here, and its bookmarks must keep their meaning
			weights(w, r)
		}
	})
	routes.Handle("GET /desk", desk)
	routes.Handle("GET /weights", weights)
	routes.Handle("GET /flows", page(c, "flows", "Flows", c.showFlows))
	routes.Handle("GET /alerts", page(c, "alerts", "Alerts", c.showAlerts))
	routes.Handle("GET /search", page(c, "search", "Search", c.showSearch))
	routes.Handle("GET /what-if", page(c, "what-if", "What-if", c.showWhatIf))
	routes.Handle("GET /reconcile", page(c, "reconcile", "Reconcile", c.showReconciliation))
	routes.Handle("POST /reconcile", page(c, "reconcile", "Reconcile", c.takeUpload))
	routes.Handle("GET /security", page(c, "security", "Security", c.showSecurity))
	routes.Handle("GET /upcoming", page(c, "upcoming", "Upcoming", c.showUpcoming))
	routes.Handle("GET /review", page(c, "review", "Reviews", c.showReview))
	routes.Handle("GET /index", page(c, "index", "Index", c.showIndex))
	routes.Handle("GET /diff", page(c, "diff", "Differences", c.showDifferences))
	routes.Handle("GET /notices", page(c, "notices", "Notices", c.showNotices))
	routes.Handle("GET /events", page(c, "events", "Events", c.showEvents))
	routes.Handle("GET /", page(c, "missing", "No such page", showMissing))
	routes.HandleFunc("GET /notices/live", c.streamNotices)
	routes.HandleFunc("GET /point", c.tellPoint)
	for _, name := range []string{"console.css", "console.js", "icon.svg"} {
		routes.HandleFunc("GET /static/"+name, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "static/"+name) })
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		routes.ServeHTTP(w, r)
	})
}

// tellPoint lets a page that is left open find that the log has grown.
func (c *console) tellPoint(w http.ResponseWriter, r *http.Request) {
	point, err := c.server.Point(r.Context())
	if err != nil {
		http.Error(w, err.Error(), query.ErrorOf(err).Code.Status())
		return
	}
	fmt.Fprintln(w, point.Seq)
}

func showMissing(v *visit) (*struct{}, error) {
	return nil, &replay.NoAnswerError{Why: "the console has no page at " + v.Here.path + "; the menu lists its pages"}
}

package console

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	maxStreams = 64
	// heartbeat keeps a quiet stream open through proxies, and finds a browser that has gone.
	heartbeat = 20 * time.Second
	// patience is how long a stream waits for a browser that does not read.
	patience = time.Minute
)

func noticeSheet(topic events.Topic, notices []events.Notice) *sheet[events.Notice] {
	from := report.Column[events.Notice]{Name: "from", Kind: report.Ratio, Cell: func(n events.Notice) string { return n.Data.Previous.String() }}
	to := report.Column[events.Notice]{Name: "to", Kind: report.Ratio, Cell: func(n events.Notice) string { return n.Data.Weight.String() }}
	change := changeColumn(func(n events.Notice) decimal.Decimal { return n.Data.Weight.Sub(n.Data.Previous) })
	switch topic {
	case events.Weights:
	case events.IndexShares:
		change = sharesChangeColumn(func(n events.Notice) decimal.Decimal {
			return cmp.Or(n.Data.Shares, &n.Data.Previous).Sub(n.Data.Previous)
		})
		from.Kind, to.Kind, to.Cell = report.Number, report.Number, func(n events.Notice) string { return report.Optional(n.Data.Shares) }
	case events.Segments:
		from.Kind, from.Cell = report.Plain, func(n events.Notice) string { return n.Data.PreviousSegment.OrNone() }
		to.Kind, to.Cell = report.Plain, func(n events.Notice) string { return n.Data.Segment.OrNone() }
	}
	shown := []string{"security", "notice", "from", "to", change.Name, "effective", "methodology", "reasons", "time", "sequence"}
	if topic == events.Segments {
		shown = slices.DeleteFunc(shown, func(name string) bool { return name == change.Name })
	}
	return newSheet(report.Layout[events.Notice]{
		{Name: "sequence", Kind: report.Number, Cell: func(n events.Notice) string { return strconv.FormatUint(n.Data.Sequence, 10) }},
		{Name: "time", Cell: func(n events.Notice) string { return instant(n.Time) }},
		{Name: "notice", Cell: func(n events.Notice) string { return string(n.Type[strings.Index(string(n.Type), ".")+1:]) }},
		{Name: "security", Kind: report.ID, Cell: func(n events.Notice) string { return string(n.Subject) }},
		{Name: "methodology", Cell: func(n events.Notice) string { return string(n.Data.Methodology) }},
		from, to, change,
		{Name: "effective", Cell: effectiveOf},
		{Name: "reasons", Cell: func(n events.Notice) string { return report.Join(n.Data.Reasons) }},
	}, notices, shown...)
}

func effectiveOf(n events.Notice) string {
	text := n.Data.Effective.String()
	if n.Data.Provisional {
		text += " (provisional)"
	}
	if n.Data.MovedTo != 0 {
		text += ", moved to " + n.Data.MovedTo.String()
	}
	if n.Data.MovedFrom != 0 {
		text += ", moved from " + n.Data.MovedFrom.String()
	}
	return text
}

func topicOf(a address) (events.Topic, error) {
	topic := cmp.Or(events.Topic(a.Get("topic")), events.Weights)
	if !slices.Contains(events.Topics(), topic) {
		return "", badRequest("topic is %.40q; write %s, %s or %s", topic, events.Weights, events.IndexShares, events.Segments)
	}
	return topic, nil
}

type noticesPage struct {
	Tabs    []tab
	Notices *table
	// Live is the stream of the notices after these. A page of older notices has none.
	Live, Older *address
}

func (c *console) showNotices(v *visit) (*noticesPage, error) {
	topic, err := topicOf(v.Here)
	from, badFrom := v.Here.number("from")
	if err = cmp.Or(err, badFrom); err != nil {
		return nil, err
	}
	notices, next, err := c.conn.Recent(v.ctx, topic, from, pageRows)
	if err != nil {
		return nil, &query.Error{Code: query.Unavailable, Message: fmt.Sprintf("the notices cannot be read from NATS: %s; try again when it is back", err)}
	}
	start := v.Here.To("/notices")
	p := &noticesPage{
		// Notices are as published, so they lead to securities as published.
		Notices: noticeSheet(topic, notices).whole(address{}, "Notices", "No notice has been published yet."),
		Tabs: []tab{
			{Label: "Weights", Link: start, Current: topic == events.Weights},
			{Label: "Index shares", Link: start.With("topic", string(events.IndexShares)), Current: topic == events.IndexShares},
			{Label: "Segments", Link: start.With("topic", string(events.Segments)), Current: topic == events.Segments},
		},
	}
	if next != 0 {
		p.Older = new(v.Here.With("from", strconv.FormatUint(next, 10)))
	}
	if from == 0 {
		var after uint64
		if len(notices) > 0 {
			after = notices[0].Data.Sequence
		}
		p.Live = new(address{path: "/notices/live"}.With("topic", string(topic)).With("after", strconv.FormatUint(after, 10)))
	}
	return p, nil
}

// rowsOnly is a copy, since templates that have run can no longer be cloned for a page.
var rowsOnly = template.Must(shared.Clone())

// streamNotices sends each notice as a row of the page's table, with its sequence as the id by which a browser resumes.
func (c *console) streamNotices(w http.ResponseWriter, r *http.Request) {
	here := address{query: r.URL.Query()}
	here = here.With("after", cmp.Or(r.Header.Get("Last-Event-ID"), here.Get("after")))
	topic, err := topicOf(here)
	after, badAfter := here.number("after")
	if err = cmp.Or(err, badAfter); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	select {
	case c.streams <- struct{}{}:
		defer func() { <-c.streams }()
	default:
		http.Error(w, fmt.Sprintf("%d pages are following notices already; close one", maxStreams), http.StatusServiceUnavailable)
		return
	}
	watcher, err := c.conn.Watch(r.Context(), broker.Selection{Topic: topic, From: after + 1})
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	defer watcher.Close()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	out := http.NewResponseController(w)
	for message := ":\n\n"; err == nil && r.Method != http.MethodHead; message, err = nextMessage(r.Context(), watcher, topic) {
		_ = out.SetWriteDeadline(time.Now().Add(patience)) // not every writer has one
		if _, err := fmt.Fprint(w, message); err != nil || out.Flush() != nil {
			return
		}
	}
}

// nextMessage waits for a notice, and returns a comment if none comes for a while.
func nextMessage(ctx context.Context, watcher *broker.Watcher, topic events.Topic) (string, error) {
	waiting, cancel := context.WithTimeout(ctx, heartbeat)
	defer cancel()
	notice, _, err := watcher.Next(waiting)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return ":\n\n", nil
	}
	if err != nil {
		return "", err
	}
	var row bytes.Buffer
	err = rowsOnly.ExecuteTemplate(&row, "rows", noticeSheet(topic, []events.Notice{*notice}).whole(address{}, "", ""))
	return fmt.Sprintf("id: %d\ndata: %s\n\n", notice.Data.Sequence, strings.ReplaceAll(row.String(), "\n", "")), err
}

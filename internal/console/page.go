package console

import (
	"bytes"
	"context"
	"fmt"
	"html/template"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/projections"
)

// A visit is one request for a page, and what every page shows around its own content.
type visit struct {
	ctx     context.Context
	request *http.Request
	server  *query.Server

	Page, Title string
	Here        address
	View        query.ReadOptions
	// Point is the end of the log that the page answers from, and Latest its end now.
	Point, Latest query.Point
	// Table is the one that the address searches, sorts, pages and downloads.
	Table   *table
	Failure *query.Error
	// onward is where the browser is sent in place of this page, if anywhere.
	onward *address
}

// KnownAt returns the value of the known-at picker.
func (v *visit) KnownAt() string {
	if at := v.View.KnownAt.Last(); !at.IsZero() {
		return at.UTC().Format(pickerLayout)
	}
	return ""
}

// Behind counts the records that have come since the page's answer.
func (v *visit) Behind() int { return int(max(v.Latest.Seq, v.Point.Seq) - v.Point.Seq) }

// Empty reports whether the page failed because the log has no securities yet.
func (v *visit) Empty() bool {
	if v.Failure == nil || v.Failure.Code != query.NoAnswer || v.Page == "missing" {
		return false
	}
	return v.Point.Clock.IsZero() || v.Failure.Message == "there is no data: no security was registered"
}

// today returns the day in UTC at which a view of the log ends.
func today(view query.ReadOptions, point query.Point) calendar.Day {
	if at := view.KnownAt.Last(); !at.IsZero() && at.Before(point.Clock) {
		return calendar.DayOf(at.UTC())
	}
	return calendar.DayOf(point.Clock.UTC())
}

func count(n int) string { return report.Grouped(fmt.Sprint(n)) }

var shared = template.Must(template.New("").Funcs(template.FuncMap{
	"text":          func(v any) string { return sanitize.Line(fmt.Sprint(v)) },
	"sentence":      sentence,
	"percent":       report.Percent,
	"short":         func(ratio decimal.Decimal) string { return report.ShortPercent(ratio) },
	"money":         money,
	"points":        points,
	"methodologies": projections.Methodologies,
	"plural":        plural,
	"authority":     report.Authority,
	"count":         count,
	"shares":        func(n decimal.Decimal) string { return report.Grouped(n.String()) },
	"hundredths":    hundredths,
	"prospects":     report.Prospects,
	"capital":       capital,
	"instant":       instant,
	"latest":        report.LatestCauses,
	"slug":          func(v any) string { return strings.ReplaceAll(fmt.Sprint(v), " ", "-") },
}).ParseFS(files, "templates/frame.html", "templates/table.html", "templates/chart.html", "templates/parts.html"))

// page serves one template. A failure takes the place of the content, under the same pickers.
func page[Body any](c *console, name, title string, show func(*visit) (*Body, error)) http.HandlerFunc {
	layout := template.Must(template.Must(shared.Clone()).ParseFS(files, "templates/"+name+".html"))
	return func(w http.ResponseWriter, r *http.Request) {
		v := &visit{ctx: r.Context(), request: r, server: c.server, Page: name, Title: title, Here: address{path: r.URL.Path}}
		if v.Here.path == "/" {
			v.Here.path += name
		}
		var body *Body
		err := v.begin(r.URL.RawQuery)
		if err == nil {
			body, err = show(v)
		}
		status := http.StatusOK
		form := body
		switch {
		case err != nil:
			v.Failure, body = query.ErrorOf(err), nil
			if !v.Empty() || name != "desk" { // how to load data is the right first page of an empty log
				status = v.Failure.Code.Status()
			}
		case v.onward != nil:
			http.Redirect(w, r, v.onward.String(), http.StatusSeeOther)
			return
		case v.Table != nil && v.Here.Get("format") == "csv":
			w.Header().Set("Content-Type", "text/csv; charset=utf-8")
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": v.fileName()}))
			_ = v.Table.writeCSV(w) // a browser that has gone cannot be told
			return
		}
		var out bytes.Buffer
		if err := layout.ExecuteTemplate(&out, "frame", struct {
			*visit
			// Form is the body too, but is kept after a failure, so that the user can correct what was typed.
			Body, Form *Body
		}{v, body, form}); err != nil {
			http.Error(w, "floatbook has a fault, which this page met: "+err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(status)
		_, _ = out.WriteTo(w)
	}
}

func (v *visit) begin(rawQuery string) (err error) {
	if v.Latest, err = v.server.Point(v.ctx); err != nil {
		return err
	}
	v.Point = v.Latest
	if v.Here.query, err = url.ParseQuery(rawQuery); err != nil {
		return badRequest("the address cannot be read: %.200s; percent-encode its values", err)
	}
	for name := range v.Here.query {
		if v.Here.Get(name) == "" { // a form sends its empty fields too
			v.Here.query.Del(name)
		}
	}
	v.View, err = v.Here.view()
	return err
}

// fileName says which view a download is of, since its columns do not.
func (v *visit) fileName() string {
	name := v.Table.name
	if at := v.View.KnownAt.Last(); !at.IsZero() {
		name += "-known-" + at.UTC().Format("20060102T150405Z")
	}
	if v.View.Restated {
		name += "-restated"
	}
	return name + ".csv"
}

// A tab leads to one of a page's lists.
type tab struct {
	Label, Count string
	Link         address
	Current      bool
}

// plural writes a count with its noun.
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

func instant(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.DateTime)
}

// sentence gives a message its capital and full stop. One that begins with a parameter's name keeps its spelling.
func sentence(message string) string {
	message = sanitize.Line(message)
	if first, _, _ := strings.Cut(message, " "); !strings.ContainsAny(first, "_:") {
		message = capital(message)
	}
	if strings.HasSuffix(message, "?") {
		return message
	}
	return message + "."
}

func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

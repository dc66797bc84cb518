package console

import (
	"context"
	"strings"

	"github.com/floatbook/floatbook/internal/lookup"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func askDirectory(ctx context.Context, log replay.Source, _ query.Point, _ struct{}) (*lookup.Directory, error) {
	return lookup.Read(ctx, log)
}

// showSearch goes straight to the only match, unless the address asks for the list, as the search box does for its suggestions.
func (c *console) showSearch(v *visit) (*struct{}, error) {
	text := strings.TrimSpace(v.Here.Get("text"))
	if text == "" || len(text) > maxSearchBytes {
		return nil, badRequest("search for part of an id, name, ticker or ISIN, of up to %d bytes", maxSearchBytes)
	}
	directory, err := c.directory.get(v, struct{}{})
	if err != nil {
		return nil, err
	}
	found := directory.Search(text)
	if v.Here.Get("list") == "" && (len(found) == 1 || (len(found) > 1 && string(found[0].ID) == text)) {
		v.onward = new(v.Here.Security(found[0].ID))
		return nil, nil
	}
	v.Title = "Securities matching “" + text + "”"
	matches := newSheet(report.Securities, found, "security", "name", "ticker", "isin", "country", "methodologies", "delisted")
	return &struct{}{}, matches.control(v, table{Label: "Matches", name: "securities", Empty: "No security has that in its id, name, ticker or ISIN."}, "country")
}

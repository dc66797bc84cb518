package console

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query/report"
)

// A look is how a cell is drawn, and its class in the style sheet.
type look string

const (
	asPlain  look = "plain"
	asProse  look = "prose"
	asFigure look = "figure"
	asID     look = "id"
	asBadge  look = "badge"
	asCodes  look = "codes"
	asSource look = "source"
)

// looks has the columns that are not drawn as their kind alone would have it.
var looks = map[string]look{
	"security": asID, "subject": asID, "holder": asProse, "by": asProse,
	"status": asBadge, "action": asBadge, "notice": asBadge, "stage": asBadge,
	"reasons": asCodes, "flags": asCodes, "concern": asCodes, "want": asCodes,
	"event": asSource, "type": asPlain,
}

var headings = map[string]string{
	"fol": "FOL", "usd": "USD", "cut_off": "Cut-off", "entry_cut_off": "Entry cut-off", "text": "Finding", "by": "Rule", "seq": "Record", "time": "Time (UTC)",
	"market_cap": "Investable value (USD)",
}

// measured are the ratios whose last digits decide nothing. Every other is shown with all of its digits.
var measured = map[string]bool{"headroom": true, "value": true, "foreign_held": true, "index_weight": true}

type cell struct {
	Look        look
	Text, Title string
	Link        *address
	Codes       []string
	// Pad takes the room of the decimal places that a figure lacks, so that a column's points line up.
	Pad string
	// Bar is a weight's length in a bar of 100.
	Bar string
}

func headingOf(name string) string {
	return cmp.Or(headings[name], capital(strings.ReplaceAll(name, "_", " ")))
}

func isFigure(kind report.Kind) bool { return kind == report.Ratio || kind == report.Number }

func (s *sheet[Row]) cells(here address, chosen []int) [][]cell {
	rows := make([][]cell, len(chosen))
	for i, index := range chosen {
		row := s.rows[index]
		for _, c := range s.columns {
			drawn := draw(c.Name, c.Kind, c.Cell(row))
			drawn.Link = s.link(here, c, row)
			rows[i] = append(rows[i], drawn)
		}
	}
	for i, c := range s.columns {
		if isFigure(c.Kind) {
			align(rows, i)
		}
	}
	return rows
}

func (s *sheet[Row]) link(here address, c *column[Row], row Row) *address {
	beside := func(name string) string {
		if other := s.column(name); other != nil {
			return other.Cell(row)
		}
		return ""
	}
	switch c.Name {
	case "security":
		return new(here.security(c.Cell(row), beside("methodology")))
	case "review":
		return new(here.To("/review").With("month", beside("effective")[:len("2006-01")]))
	}
	return nil
}

func draw(name string, kind report.Kind, text string) cell {
	c := cell{Look: cmp.Or(looks[name], asPlain), Text: sanitize.Line(text)}
	switch {
	case kind == report.Mark:
		c.Look, c.Text = asBadge, ""
		if text == "true" {
			c.Text = name
		}
	case kind == report.Number:
		c.Look, c.Text = asFigure, report.Grouped(text)
	case kind == report.Ratio && text != "":
		ratio := decimal.RequireFromString(text)
		c.Look, c.Text = asFigure, report.Percent(ratio)
		if short := report.ShortPercent(ratio); measured[name] && short != c.Text {
			c.Text, c.Title = short, c.Text
		}
		if name == "weight" {
			c.Bar = ratio.Shift(2).StringFixed(1)
		}
	case c.Look == asCodes && text != "":
		c.Codes = strings.Split(c.Text, ";")
	case looks[name] == "" && kind == report.Text:
		c.Look = asProse
	}
	return c
}

func align(rows [][]cell, column int) {
	fraction := func(row []cell) int {
		_, digits, _ := strings.Cut(strings.TrimSuffix(row[column].Text, "%"), ".")
		return len(digits)
	}
	most := 0
	for _, row := range rows {
		most = max(most, fraction(row))
	}
	for _, row := range rows {
		row[column].Pad = strings.Repeat("0", most-fraction(row))
		if most > 0 && fraction(row) == 0 {
			row[column].Pad += "."
		}
	}
}

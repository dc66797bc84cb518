package console

import (
	"cmp"
	"slices"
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
	asName   look = "name"
)

// looks has the columns that are not drawn as their kind alone would have it.
var looks = map[string]look{
	"security": asID, "subject": asID, "name": asName, "holder": asProse, "by": asProse,
	"status": asBadge, "action": asBadge, "notice": asBadge, "stage": asBadge,
	"reasons": asCodes, "flags": asCodes, "concern": asCodes, "want": asCodes, "code": asCodes, "missing": asCodes, "methodologies": asCodes, "events": asCodes,
	"event": asSource, "type": asPlain, "isin": asPlain,
}

var headings = map[string]string{
	"fol": "FOL", "usd": "USD", "cut_off": "Cut-off", "entry_cut_off": "Entry cut-off", "text": "Finding", "by": "Rule", "seq": "Record", "time": "Time (UTC)",
	"market_cap": "Investable value (USD)", "isin": "ISIN", "change": "Change (points)", "shares_change": "Change", "trade": "Trade (USD)",
	"previous_weight": "Previous", "value_at_stake": "USD at stake", "foreign_held_on": "Held on", "foreign_trigger": "Trigger",
	"one_way": "One-way turnover", "purchases": "Purchases (USD)", "sales": "Sales (USD)", "trade_shares": "Shares", "previous_index_weight": "Previous index weight",
}

// figures has the columns whose figures are not written as their kind alone would have it.
var figures = map[string]func(decimal.Decimal) string{
	"change": points, "trade": signed(money), "shares_change": signed(whole), "trade_shares": signed(whole),
	"value_at_stake": money, "purchases": money, "sales": money, "days_of_volume": hundredths,
}

// moves are the columns that show a direction, and their size beside the largest in sight.
var moves = map[string]bool{"change": true, "trade": true, "shares_change": true}

type cell struct {
	Look        look
	Text, Title string
	Link        *address
	Codes       []string
	// Name goes under an id where there is no room for its own column.
	Name string
	// Pad takes the room of the decimal places that a figure lacks, so that a column's points line up.
	Pad string
	// Bar is a figure's length in a bar of 100, and Way is "up" or "down" for a move.
	Bar, Way string

	figure decimal.Decimal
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
			if c.Name == "security" {
				drawn.Name = sanitize.Line(s.beside(row, "name"))
			}
			rows[i] = append(rows[i], drawn)
		}
	}
	for i, c := range s.columns {
		if isFigure(c.Kind) {
			align(rows, i)
		}
		if moves[c.Name] {
			drawMoves(rows, i)
		}
	}
	return rows
}

// beside returns another cell of a row, whether or not its column is shown.
func (s *sheet[Row]) beside(row Row, name string) string {
	if i := slices.IndexFunc(s.layout, func(c report.Column[Row]) bool { return c.Name == name }); i >= 0 {
		return s.layout[i].Cell(row)
	}
	return ""
}

func (s *sheet[Row]) link(here address, c *column[Row], row Row) *address {
	switch {
	case c.Name == "security" && s.beside(row, "cause_code") != "unknown-security":
		return new(here.security(c.Cell(row), s.beside(row, "methodology")))
	case c.Name == "review" && c.Cell(row) != "":
		return new(here.To("/review").With("month", s.beside(row, "effective")[:len("2006-01")]))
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
	case figures[name] != nil && text != "":
		c.Look, c.figure = asFigure, decimal.RequireFromString(text)
		if c.Text = figures[name](c.figure); kind == report.Number {
			c.Title = report.Grouped(text)
		}
	case kind == report.Number:
		c.Look, c.Text = asFigure, report.Grouped(text)
	case kind == report.Ratio && text != "":
		ratio := decimal.RequireFromString(text)
		c.Look, c.Text = asFigure, report.ShortPercent(ratio)
		if exact := report.Percent(ratio); exact != c.Text {
			c.Title = exact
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

// drawMoves gives each move its direction. Only the first column of figures gets bars, so that a table stays calm.
func drawMoves(rows [][]cell, column int) {
	var largest decimal.Decimal
	for _, row := range rows {
		largest = decimal.Max(largest, row[column].figure.Abs())
	}
	for _, row := range rows {
		c := &row[column]
		c.Way = [...]string{"down", "", "up"}[c.figure.Sign()+1]
		if c.Way != "" && len(rows) > 1 && !slices.ContainsFunc(row[:column], func(other cell) bool { return other.Look == asFigure }) {
			c.Bar = c.figure.Abs().Shift(2).DivRound(largest, 1).String()
		}
		for i := column + 1; i < len(row); i++ {
			row[i].Bar = ""
		}
	}
}

func whole(figure decimal.Decimal) string { return report.Grouped(figure.StringFixed(0)) }

// money writes a sum as a trader says it, such as 41.6m.
func money(sum decimal.Decimal) string {
	for i, unit := range []string{"tn", "bn", "m", "k"} {
		if scaled := sum.Shift(int32(3*i - 12)); scaled.Abs().GreaterThanOrEqual(decimal.New(99_995, -5)) { // 999.95m is 1.0bn
			return report.Grouped(scaled.StringFixed(1)) + unit
		}
	}
	return whole(sum)
}

// points writes a change of weight in percentage points.
func points(change decimal.Decimal) string {
	return signed(func(size decimal.Decimal) string { return strings.Trim(report.ShortPercent(size), "≈%") })(change)
}

func signed(write func(decimal.Decimal) string) func(decimal.Decimal) string {
	return func(figure decimal.Decimal) string {
		return [...]string{"−", "", "+"}[figure.Sign()+1] + write(figure.Abs())
	}
}

func align(rows [][]cell, column int) {
	fraction := func(row []cell) int {
		_, digits, _ := strings.Cut(strings.TrimRight(row[column].Text, "%kmbnt"), ".")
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

package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/replay"
)

// Flows is the layout of a fund's trades. New columns go at the end.
var Flows = Layout[levels.Flow]{
	{Name: "effective", Cell: func(f levels.Flow) string { return f.Effective.String() }},
	{Name: "security", Kind: ID, Cell: func(f levels.Flow) string { return string(f.Security) }},
	{Name: "methodology", Cell: func(f levels.Flow) string { return string(f.Methodology) }},
	{Name: "previous_index_weight", Kind: Ratio, Cell: func(f levels.Flow) string { return Optional(f.PreviousIndexWeight) }},
	{Name: "index_weight", Kind: Ratio, Cell: func(f levels.Flow) string { return Optional(f.IndexWeight) }},
	{Name: "shares", Kind: Number, Cell: func(f levels.Flow) string { return Optional(f.Shares) }},
	{Name: "value", Kind: Number, Cell: func(f levels.Flow) string { return fixed(f.Value, levels.DollarPlaces) }},
	{Name: "days_of_volume", Kind: Number, Cell: func(f levels.Flow) string { return Optional(f.DaysOfVolume) }},
	{Name: "reasons", Cell: func(f levels.Flow) string { return Join(f.Reasons) }},
	{Name: "forecast", Kind: Mark, Cell: func(f levels.Flow) string { return strconv.FormatBool(f.Forecast) }},
	{Name: "missing", Cell: func(f levels.Flow) string { return string(f.Missing) }},
	{Name: "previous_weight", Kind: Ratio, Cell: func(f levels.Flow) string { return f.PreviousWeight.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(f levels.Flow) string { return f.Weight.String() }},
	{Name: "previous_index_shares", Kind: Number, Cell: func(f levels.Flow) string { return f.PreviousIndexShares.String() }},
	{Name: "index_shares", Kind: Number, Cell: func(f levels.Flow) string { return f.IndexShares.String() }},
	{Name: "price", Kind: Number, Cell: func(f levels.Flow) string { return Optional(f.Price) }},
	{Name: "currency", Cell: func(f levels.Flow) string { return string(f.Currency) }},
	{Name: "priced_on", Cell: func(f levels.Flow) string { return f.PricedOn.String() }},
	{Name: "name", Kind: Text, Cell: func(f levels.Flow) string { return string(f.Name) }},
	{Name: "isin", Kind: Text, Cell: func(f levels.Flow) string { return string(f.ISIN) }},
}

// Turnover is the layout of each day's totals. New columns go at the end.
var Turnover = Layout[levels.Turnover]{
	{Name: "effective", Cell: func(t levels.Turnover) string { return t.Effective.String() }},
	{Name: "methodology", Cell: func(t levels.Turnover) string { return string(t.Methodology) }},
	{Name: "review", Sparse: true, Cell: func(t levels.Turnover) string { return t.Review.String() }},
	{Name: "one_way", Kind: Ratio, Cell: func(t levels.Turnover) string { return t.OneWay.String() }},
	{Name: "purchases", Kind: Number, Cell: func(t levels.Turnover) string { return fixed(&t.Purchases, levels.DollarPlaces) }},
	{Name: "sales", Kind: Number, Cell: func(t levels.Turnover) string { return fixed(&t.Sales, levels.DollarPlaces) }},
	{Name: "currency", Cell: func(t levels.Turnover) string { return string(t.Currency) }},
	{Name: "changes", Kind: Number, Cell: func(t levels.Turnover) string { return strconv.Itoa(t.Changes) }},
	{Name: "left_out", Kind: Number, Cell: func(t levels.Turnover) string { return strconv.Itoa(t.LeftOut) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(t levels.Turnover) string { return strconv.FormatBool(t.Forecast) }},
}

// WriteFlows writes the flows for people, in rounded figures: each day's turnover, and its trades with their reasons.
// With sumOthers, one sentence stands for the members that do not change.
func WriteFlows(w io.Writer, flows *replay.Flows, sumOthers bool) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "What a fund of %s %s must trade up to %s, at the latest closes and rates\n", flows.Currency, Grouped(flows.AUM.String()), flows.To)
	if len(flows.Turnover) == 0 {
		fmt.Fprintln(out, "\nNothing: no change is announced or forecast.")
	}
	layout, rest := flowsForPeople(string(flows.Currency)), flows.Rows
	for _, t := range flows.Turnover {
		n := slices.IndexFunc(rest, func(f levels.Flow) bool { return f.Effective != t.Effective || f.Methodology != t.Methodology })
		if n < 0 {
			n = len(rest)
		}
		rows := rest[:n]
		rest = rest[n:]
		if len(rows) == 0 {
			continue
		}
		fmt.Fprintf(out, "\n%s\n", turnoverSentence(t))
		if err := layout.WriteIndented(out, "  ", rows); err != nil {
			return err
		}
		if sumOthers && !t.OthersValue.IsZero() {
			fmt.Fprintf(out, "  %s\n", othersSentence(t))
		}
	}
	return out.Flush()
}

func flowsForPeople(currency string) Layout[levels.Flow] {
	return Layout[levels.Flow]{
		{Name: "security", Kind: ID, Cell: func(f levels.Flow) string { return string(f.Security) }},
		{Name: "name", Kind: Text, Sparse: true, Cell: func(f levels.Flow) string { return string(f.Name) }},
		{Name: currency, Kind: Number, Cell: func(f levels.Flow) string { return signedWhole(f.Value) }},
		{Name: "shares", Kind: Number, Cell: func(f levels.Flow) string { return signedWhole(f.Shares) }},
		{Name: "days_of_volume", Kind: Number, Cell: func(f levels.Flow) string {
			if f.DaysOfVolume == nil {
				return strings.ReplaceAll(string(f.Missing), "-", " ")
			}
			return f.DaysOfVolume.StringFixed(2)
		}},
		{Name: "index_weight", Cell: func(f levels.Flow) string {
			if f.IndexWeight == nil {
				return ""
			}
			return smallPercent(*f.PreviousIndexWeight) + " to " + smallPercent(*f.IndexWeight)
		}},
		{Name: "why", Cell: func(f levels.Flow) string { return WhyTraded(f.Change) }},
	}
}

// WhyTraded says in a few words what changes for a security, and by which rules.
func WhyTraded(c levels.Change) string {
	if len(c.Reasons) == 0 {
		return "other members change"
	}
	var what []string
	switch {
	case c.PreviousWeight.IsZero():
		what = append(what, "added at a weight of "+Percent(c.Weight.Round(4)))
	case c.Weight.IsZero():
		what = append(what, "deleted")
	default:
		if !c.Weight.Equal(c.PreviousWeight) {
			what = append(what, "weight "+Percent(c.PreviousWeight.Round(4))+" to "+Percent(c.Weight.Round(4)))
		}
		if !c.IndexShares.Equal(c.PreviousIndexShares) {
			what = append(what, "index shares "+Grouped(c.PreviousIndexShares.StringFixed(0))+" to "+Grouped(c.IndexShares.StringFixed(0)))
		}
		if before, after := roundedFactor(c.PreviousFactor), roundedFactor(c.Factor); before != after {
			what = append(what, "factor "+before+" to "+after)
		}
	}
	why := strings.ReplaceAll(Join(c.Reasons), ";", ", ")
	if len(what) > 0 {
		why = strings.Join(what, ", ") + ": " + why
	}
	if c.Forecast {
		why += " (forecast)"
	}
	return why
}

func roundedFactor(factor *decimal.Decimal) string {
	if factor == nil {
		return "1"
	}
	return factor.Round(4).String()
}

func turnoverSentence(t levels.Turnover) string {
	head := fmt.Sprintf("%s, %s", t.Effective, t.Methodology)
	if t.Review != 0 {
		head += fmt.Sprintf(", review of %s", t.Review)
	}
	switch {
	case t.Purchases.IsZero() && t.Sales.IsZero() && t.LeftOut > 0:
		return head + ": no trade can be valued"
	case !t.Purchases.Equal(t.Sales): // the index begins or ends
		head += fmt.Sprintf(": buy %s %s and sell %s %s", t.Currency, whole(t.Purchases), t.Currency, whole(t.Sales))
	default:
		head += fmt.Sprintf(": buy and sell %s %s, a one-way turnover of %s", t.Currency, whole(t.Purchases), smallPercent(t.OneWay))
	}
	if t.LeftOut > 0 {
		head += fmt.Sprintf(" (without %s of no known value)", members(t.LeftOut))
	}
	return head
}

func othersSentence(t levels.Turnover) string {
	side := "Buy"
	if t.OthersValue.IsNegative() {
		side = "Sell"
	}
	if t.Others == 1 {
		return fmt.Sprintf("%s %s %s of the one other member.", side, t.Currency, whole(t.OthersValue.Abs()))
	}
	return fmt.Sprintf("%s %s %s of the other %s, in proportion to their weights.", side, t.Currency, whole(t.OthersValue.Abs()), members(t.Others))
}

func members(n int) string {
	if n == 1 {
		return "1 member"
	}
	return Grouped(strconv.Itoa(n)) + " members"
}

func whole(d decimal.Decimal) string { return Grouped(d.StringFixed(0)) }

func signedWhole(d *decimal.Decimal) string {
	switch {
	case d == nil:
		return ""
	case d.Round(0).IsNegative():
		return "-" + whole(d.Abs())
	case d.Round(0).IsPositive():
		return "+" + whole(*d)
	}
	return "0"
}

// smallPercent keeps a member of a broad index from showing as 0.00%.
func smallPercent(ratio decimal.Decimal) string {
	percent, places := ratio.Shift(2), int32(2)
	for places < 8 && percent.IsPositive() && percent.Shift(places).LessThan(decimal.NewFromInt(100)) {
		places++
	}
	return percent.StringFixed(places) + "%"
}

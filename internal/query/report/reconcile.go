package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/reconcile"
)

// Reconciliation is the layout of reconcile for programs. New columns go at the end.
var Reconciliation = reconciliation(decimal.Decimal.String)

// ReconciliationForPeople has percentages, and the long causes last.
var ReconciliationForPeople = func() (layout Layout[reconcile.Row]) {
	columns := reconciliation(Percent)
	for _, name := range []string{"security", "status", "figure", "ours", "theirs", "difference", "cause"} {
		layout = append(layout, columns[slices.IndexFunc(columns, func(c Column[reconcile.Row]) bool { return c.Name == name })])
	}
	return layout
}()

func reconciliation(ratio func(decimal.Decimal) string) Layout[reconcile.Row] {
	figure := func(r reconcile.Row, value *decimal.Decimal) string {
		switch {
		case value == nil:
			return ""
		case r.Figure == reconcile.Member:
			return strconv.FormatBool(value.IsPositive())
		case r.Figure == reconcile.IndexShares:
			return value.String()
		}
		return ratio(*value)
	}
	return Layout[reconcile.Row]{
		{Name: "security", Kind: ID, Cell: func(r reconcile.Row) string { return string(r.Security) }},
		{Name: "methodology", Cell: func(r reconcile.Row) string { return string(r.Methodology) }},
		{Name: "status", Cell: func(r reconcile.Row) string { return string(r.Status) }},
		{Name: "ours", Kind: Number, Cell: func(r reconcile.Row) string { return figure(r, r.Ours) }},
		{Name: "theirs", Kind: Number, Cell: func(r reconcile.Row) string { return figure(r, r.Theirs) }},
		{Name: "difference", Kind: Number, Sparse: true, Cell: func(r reconcile.Row) string {
			if r.Figure == reconcile.Member {
				return ""
			}
			return figure(r, r.Difference)
		}},
		{Name: "cause", Kind: Text, Sparse: true, Cell: causes},
		{Name: "figure", Cell: func(r reconcile.Row) string { return string(r.Figure) }},
		{Name: "cause_code", Cell: func(r reconcile.Row) string {
			if len(r.Causes) == 0 {
				return ""
			}
			return string(r.Causes[0].Code)
		}},
		{Name: "name", Kind: Text, Cell: func(r reconcile.Row) string { return string(r.Name) }},
	}
}

func causes(r reconcile.Row) string {
	texts := make([]string, len(r.Causes))
	for i, cause := range r.Causes {
		texts[i] = cause.String()
	}
	return strings.Join(texts, "; or ")
}

// ReconciliationSummary words the counts of a reconciliation, with the commonest cause first.
func ReconciliationSummary(r *reconcile.Reconciliation) string {
	s := r.Summary
	count := func(n int, one, many string) string {
		if n == 1 {
			return "1 " + one
		}
		return fmt.Sprintf("%d %s", n, many)
	}
	text := fmt.Sprintf("On %s: %s, %s, %d missing, %d extra.",
		r.AsOf, count(s.Matches, "match", "matches"), count(s.Breaks, "break", "breaks"), s.Missing, s.Extra)
	commonestFirst := func(a, b reconcile.CauseCode) int { return cmp.Or(s.Causes[b]-s.Causes[a], cmp.Compare(a, b)) }
	var counts []string
	for _, code := range slices.SortedFunc(maps.Keys(s.Causes), commonestFirst) {
		counts = append(counts, fmt.Sprintf("%d %s", s.Causes[code], code))
	}
	if counts == nil {
		return text
	}
	return text + " Causes: " + strings.Join(counts, ", ") + "."
}

package importer

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

var (
	totalWord = regexp.MustCompile(`(?i)^((grand |sub-? ?)?totals?( ?\([a-z0-9+ ]+\)| (of|for|top|shares|holdings?|issued)\b.*)?|top \d+ total|sum|` +
		`[合總総总小]? ?[計计]|합? ?계|총계|소계|итого|всего|jumlah|summe|gesamt)\s*[:：]?$`)
	remainderWord = regexp.MustCompile(`(?i)^((all )?others?( (share)?holders| investors)?|(general )?public( float| shareholders)?|free[- ]?float|` +
		`其他(股[东東])?|その他(の?株主)?|기타(주주)?|소액주주|прочие( акционеры)?|masyarakat|streubesitz)(\s*\(.*\))?$`)
	noteMark = regexp.MustCompile("(?i)^(#\\D|\\*|※|//|```|\\(?\\d\\) |[(（]?(注|註|說明|備註|備考)|(notes?|sources?|remarks?|주|출처|источник|примечани.)\\s?\\d?[:：)])")
	codeLike = regexp.MustCompile(`^([A-Z0-9][A-Za-z]?[A-Z0-9./_+-]*( [A-Z]{2}){0,2}|[a-z0-9./_-]+)$`)
)

// aside says what a row is if it is not data: a total, the rest of a register, or a note.
func (p *plan) aside(row tables.Row) string {
	filled := row.Filled()
	if len(filled) == 0 {
		return ""
	}
	full := len(filled) >= p.width
	first := filled[0]
	var labels []string
	for _, name := range []Field{fieldSecurity, fieldHolder, fieldDate} {
		if c := p.column(name); c != nil {
			labels = append(labels, cmp.Or(row.Cell(c.index).Text, first))
		}
	}
	// TOTAL in capitals, with all its figures, is somebody's ticker.
	if slices.ContainsFunc(labels, func(label string) bool { return totalWord.MatchString(label) && (label != "TOTAL" || !full) }) {
		return "totals"
	}
	// As a holder with no type, "Public" would be restricted.
	if holder := p.column(fieldHolder); holder != nil && p.kind == Register && remainderWord.MatchString(row.Cell(holder.index).Text) {
		if category := p.column(fieldCategory); category == nil || tables.Key(row.Cell(category.index).Text) == "" {
			return "rows for the rest of a register, which is free"
		}
	}
	switch {
	case noteMark.MatchString(first) && (!full || p.width == 1 || row.Fault != nil):
	case row.Fault != nil || full:
		return ""
	case len(filled) == 1 && strings.ContainsFunc(first, unicode.IsLetter) && !codeLike.MatchString(first):
	case len(row.Cells) < p.width && strings.Count(first, " ") >= 4:
	default:
		return ""
	}
	return "notes"
}

// isAnotherHeader reports whether a row names columns, as that of a second table in the file would.
func (p *plan) isAnotherHeader(row tables.Row) bool {
	filled := row.Filled()
	return len(filled) > 1 && !slices.ContainsFunc(filled, isFigure) && p.score(filled) > 1
}

func isFigure(text string) bool {
	return readingsOf(text) != readings{} || numeralOf(tables.Cell{Text: text}, asAmount).point != ""
}

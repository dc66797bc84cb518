package importer

import (
	"fmt"
	"slices"
	"strings"
)

// listingNeeds are what a registration needs beyond what the kind itself supplies.
func (im *Importer) listingNeeds() [][]Field {
	switch {
	case !im.Register:
		return nil
	case im.Kind == Register && im.DeriveShares:
		return listingNeeds[:3]
	case im.Kind == Register || im.Kind == Holdings:
		return listingNeeds[:4]
	}
	return listingNeeds
}

var examples = map[Field]string{
	fieldDate: "YYYY-MM-DD", "methodologies": "ftse-geis", fieldCalendar: "XLON", "country": "GB", fieldCurrency: "USD",
	fieldFreeFloat: "100% (if nothing is restricted)",
}

// checkNeeds names all that is missing at once, so that one more try is enough.
func (im *Importer) checkNeeds(p *plan) error {
	needs := slices.Concat(im.schema.needs, im.listingNeeds())
	if im.DeriveShares {
		needs = append(needs, []Field{fieldPercent})
	}
	if p.has(fieldLimitShares) || p.has(fieldFloatShares) && !p.has(fieldFreeFloat) || im.Kind.listsHolders() && p.has(fieldPercent) && !p.has(fieldShares) {
		needs = append(needs, []Field{fieldIssued})
	}
	var missing, ways []string
	for _, group := range needs {
		name := im.schema.spoken(group[0])
		if group[0] == fieldLimit && im.Kind == Foreign {
			name = "limit, held or shares"
		}
		if !slices.ContainsFunc(group, p.has) && !slices.Contains(missing, name) {
			missing, ways = append(missing, name), append(ways, im.wayToGive(p, group[0]))
		}
	}
	if missing == nil {
		return nil
	}
	return missingColumns{fmt.Errorf("no column gives %s; add %s. The columns are: %.400s",
		list(missing, "or"), strings.Join(ways, " "), strings.Join(p.header.texts(), ", "))}
}

// wayToGive returns the flag by which a missing field is most likely to be supplied.
func (im *Importer) wayToGive(p *plan, name Field) string {
	mapped := fmt.Sprintf("--map %s=COLUMN", im.schema.spoken(name))
	switch {
	case name == fieldDate && p.columnOfDates() != "":
		return fmt.Sprintf("--map 'date=%.60s' (or --set date=YYYY-MM-DD)", p.columnOfDates())
	case name == fieldDate && im.Kind == Calendar, name == fieldFreeFloat && im.Kind == Floats:
	case name == fieldCurrency && im.Kind == FX:
		return mapped + " (or, for one currency's column, --set currency=CODE)"
	case examples[name] != "":
		return fmt.Sprintf("--set %s=%s", name, examples[name])
	case name == fieldIssued && im.Kind == Register && p.has(fieldPercent) && p.has(fieldShares):
		return "--derive-shares"
	case name == fieldIssued && im.Kind.listsHolders() && !p.has(fieldShares):
		return "--set shares_in_issue=N (or --map shares=COLUMN)"
	case name == fieldNew:
		return mapped + " (or --map ratio=COLUMN)"
	case name == fieldHoldings:
		return mapped + " (or, with one holder in each row, --as register)"
	case name == fieldLimit && im.Kind == Foreign:
		return mapped + " (or held, or shares)"
	}
	return mapped
}

// spoken is the name by which users know a field in this kind of table.
func (s *schema) spoken(name Field) string {
	switch {
	case s.synonyms[fieldShares] == name:
		return string(fieldShares)
	case s.kind == Securities && name == fieldLimit:
		return string(fieldFOL)
	}
	return string(name)
}

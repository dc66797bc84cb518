package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/holders"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// usualTypes are other words for the categories, by tables.Key.
var usualTypes = map[string]events.Category{
	"treasuryshares": events.Treasury, "executive": events.Director, "management": events.Director,
	"state": events.Government, "sovereignwealthfund": events.SovereignFund, "listedcompany": events.PublicCompany,
	"esop": events.EmployeePlan, "venturecapital": events.PrivateEquity, "promoter": events.Founder,
	"fund": events.Portfolio, "mutualfund": events.Portfolio, "pensionfund": events.Portfolio,
	"insurer": events.Portfolio, "insurance": events.Portfolio, "custodian": events.Nominee, "broker": events.Nominee,
	"depositary": events.Depository,
}

type registerKey struct {
	when
	security string
}

// A register gathers the rows of one security on one date, which may lie anywhere in the files.
type register struct {
	holders map[events.HolderID][]line
	first   *record
	issued  *record // the first row that states the shares in issue
}

// A line is one row of a register.
type line struct {
	events.Holding
	row   *record
	typed bool
}

func (im *Importer) addHolding(r *record) *Fault {
	holding, fault := im.lineOf(r)
	if fault != nil {
		return fault
	}
	key := registerKey{r.when, r.subject()}
	reg := im.registers[key]
	if reg == nil {
		reg = &register{holders: map[events.HolderID][]line{}, first: r}
		im.registers[key], im.hasRegister[key.security] = reg, true
	}
	if r.has(fieldIssued) {
		if reg.issued = cmp.Or(reg.issued, r); reg.issued.count(fieldIssued) != r.count(fieldIssued) {
			return r.fault(fieldIssued, fmt.Errorf("%d differs from the %d shares in issue at %s; correct either",
				r.count(fieldIssued), reg.issued.count(fieldIssued), reg.issued.place))
		}
	}
	lines := reg.holders[holding.Holder]
	switch {
	case len(lines) == 0:
	case lines[0].row.plan.serial != r.plan.serial:
		lines = nil
		im.notes.count(Assumed, "holders that are in two files, for whom the later file counts", r.place, string(holding.Holder))
	default:
		im.notes.count(Assumed, "holders listed twice, whose shares are added up", r.place, key.security+", "+string(holding.Holder))
	}
	reg.holders[holding.Holder] = append(lines, holding)
	return nil
}

func (im *Importer) categoryOf(r *record) (string, error) {
	text, choices := r.values[fieldCategory].text, events.Category("").Choices()
	key := tables.Key(text)
	if key == "" {
		return string(holders.Default), nil
	}
	own, _ := choose(text, choices)
	if category := cmp.Or(r.plan.categories[key], own, string(usualTypes[key])); category != "" {
		return category, nil
	}
	return "", fmt.Errorf("the holder type %.40q is not known; give --category '%.40[1]s=CATEGORY' (%s)", text, suggest.Hint(text, choices))
}

func (im *Importer) writeRegisters() {
	keys := slices.SortedFunc(maps.Keys(im.registers), func(a, b registerKey) int {
		return cmp.Or(a.time.Compare(b.time), cmp.Compare(a.effective, b.effective), cmp.Compare(a.security, b.security))
	})
	im.checkWholeRegisters(keys)
	if im.Register {
		nameCompanies(im.registerRows)
	}
	for _, key := range keys {
		im.noteSpelling(key.security)
		reg, day := im.registers[key], registerDay{key.security, key.effective}
		if im.isWithheld(day) {
			im.notes.count(Skipped, "registers with a bad row, which would give a wrong free float without it", reg.first.place, key.security)
		} else {
			im.report(im.writeRegister(reg))
		}
	}
}

func (im *Importer) registerRows(yield func(*record) bool) {
	for _, reg := range im.registers {
		for _, lines := range reg.holders {
			for _, l := range lines {
				if !yield(l.row) {
					return
				}
			}
		}
	}
}

func (im *Importer) writeRegister(reg *register) *Fault {
	var holdings, lines []line
	spelt := map[string]bool{}
	for _, id := range sortedKeys(reg.holders) {
		key := tables.Key(string(id))
		if spelt[key] {
			im.notes.count(Warning, "holders that differ from another only in case or punctuation, and count apart", reg.holders[id][0].row.place, string(id))
		}
		spelt[key] = true
		holdings, lines = append(holdings, added(reg.holders[id])), append(lines, reg.holders[id]...)
	}
	slices.SortStableFunc(holdings, func(a, b line) int { return cmp.Compare(b.Shares, a.Shares) })
	plainHoldings := make([]events.Holding, len(holdings))
	// The largest holder's row speaks for the security, wherever it stands in the file.
	r, issuer := holdings[0].row, issuerOf(holdings)
	for i, l := range holdings {
		im.typeHolder(&l, issuer)
		plainHoldings[i], r.typedByName = l.Holding, r.typedByName || !l.typed && l.TypedBy != ""
	}
	if fault := im.checkStakes(reg, lines, plainHoldings); fault != nil {
		return fault
	}
	r.values[fieldHoldings] = literal(plainHoldings)
	data := values{fieldHoldings: r.values[fieldHoldings]}
	held := heldInAll(plainHoldings)
	switch {
	case reg.issued != nil:
		r.values[fieldIssued] = reg.issued.values[fieldIssued]
	case im.DeriveShares:
		im.report(im.deriveIssued(r, lines, held))
	}
	if r.has(fieldIssued) {
		data[fieldShares] = r.values[fieldIssued]
		if held.GreaterThan(r.ratio(fieldIssued)) {
			im.notes.count(Warning, "registers that hold more than the shares in issue, and so give no free float", r.place, r.values[fieldSecurity].text)
		}
	} else if im.DeriveShares {
		return im.state(r, statement{"register.reported", data})
	}
	return im.withRegistration(r, statement{"register.reported", data})
}

// added makes one line of a holder's several. The largest that has a type gives the category.
func added(lines []line) line {
	typed := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return !l.typed })
	if len(typed) == 0 {
		typed = lines
	}
	sum := slices.MaxFunc(typed, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.Shares, b.Shares), cmp.Compare(a.Category, b.Category))
	})
	sum.Shares, sum.Encumbered, sum.Flags = 0, 0, nil
	for _, l := range lines {
		// Past the most that an event can hold, the sum need only stay too large.
		sum.Shares, sum.Encumbered = min(sum.Shares+l.Shares, events.MaxShares+1), min(sum.Encumbered+l.Encumbered, events.MaxShares+1)
		sum.Flags, sum.Group = append(sum.Flags, l.Flags...), cmp.Or(sum.Group, l.Group)
	}
	return sum
}

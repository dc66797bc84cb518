package importer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// lineOf reads a row as a line of a register, whose holder may still have to be typed.
func (im *Importer) lineOf(r *record) (line, *Fault) {
	category, err := im.categoryOf(r)
	if err != nil {
		return line{}, r.fault(fieldCategory, err)
	}
	data := r.only(holdingFields)
	data[fieldCategory] = value{text: category}
	event, fault := im.event(r, "holding.changed", r.subject(), data)
	if fault != nil {
		return line{}, fault
	}
	holding, _ := event.Data.(*events.HoldingChanged) // as asked for
	return line{holding.Holding, r, tables.Key(r.values[fieldCategory].text) != ""}, nil
}

// typeHolding settles the line of a row that changes one holding.
func (im *Importer) typeHolding(r *record) *Fault {
	l, fault := im.lineOf(r)
	if fault = cmp.Or(fault, im.checkStake(r, fieldShares, fieldPercent, r.count(fieldIssued))); fault != nil {
		return fault
	}
	im.typeHolder(&l, r.values[fieldName].text)
	r.holding, r.typedByName = &l.Holding, !l.typed && l.TypedBy != ""
	r.values[fieldCategory] = value{text: string(l.Category)}
	r.values["typed_by"], r.values["group"] = value{text: string(l.TypedBy)}, value{text: string(l.Group)}
	if len(l.Flags) > 0 {
		r.values["flags"] = literal(l.Flags)
	}
	return nil
}

// openRegisters gives each security's earliest row all the holdings of that day, with which the security is registered.
func openRegisters(byTime []*record) {
	opening, holdings := map[string]*record{}, map[*record][]events.Holding{}
	for _, r := range byTime {
		first := cmp.Or(opening[r.subject()], r)
		opening[r.subject()] = first
		if r.when == first.when {
			holdings[first] = append(holdings[first], *r.holding)
			first.typedByName = first.typedByName || r.typedByName
		}
	}
	for first, lines := range holdings {
		slices.SortStableFunc(lines, func(a, b events.Holding) int { return cmp.Compare(a.Holder, b.Holder) })
		first.values[fieldHoldings] = literal(slices.CompactFunc(lines, func(a, b events.Holding) bool { return a.Holder == b.Holder }))
	}
}

// checkWholeRegisters stops a list of filings, in which each holder has a date of its own, from being taken for one register after another.
// Successive registers share their large holders, and filings mostly do not. The keys are in order of time.
func (im *Importer) checkWholeRegisters(keys []registerKey) {
	type history struct {
		last           *register
		steps, changes int
		example        *record
	}
	histories := map[string]*history{}
	for _, key := range keys {
		h, reg := cmp.Or(histories[key.security], &history{}), im.registers[key]
		if h.last != nil && h.last.first.plan == reg.first.plan {
			if h.steps++; couldBeOne(h.last, reg) {
				h.changes, h.example = h.changes+1, cmp.Or(h.example, reg.first)
			}
		}
		h.last, histories[key.security] = reg, h
	}
	for _, security := range sortedKeys(histories) {
		if h := histories[security]; h.changes > 0 && 2*h.changes >= h.steps {
			im.withhold(registerDay{security: security}, h.example.fault(fieldDate, fmt.Errorf(
				"the holders of %.40q have different dates, and each date would replace the whole register; "+
					"import them --as holdings, or choose one date's register with --where", security)))
		}
	}
}

// couldBeOne reports whether two registers have no holder in common, and room for each other's.
func couldBeOne(a, b *register) bool {
	names := map[string]bool{}
	var held int64
	for _, reg := range []*register{a, b} {
		for holder, lines := range reg.holders {
			if reg == b && names[tables.Key(string(holder))] {
				return false
			}
			names[tables.Key(string(holder))] = reg == a
			held += int64(lines[0].Shares)
		}
	}
	return b.issued == nil || held <= b.issued.count(fieldIssued)
}

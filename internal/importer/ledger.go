package importer

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A ledger holds one file's rows of registers in their order, which shows what a total adds up and whose a bad row is.
type ledger struct {
	entries []*entry
	seen    map[uint64]bool // hashes of whole rows
}

type entry struct {
	*record
	role    role
	repeats bool // an earlier row
	before  *entry
	after   *entry // the nearest holders
}

type role uint8

const (
	aHolder role = iota
	aTotal
	aTotalOrHolder // by its name
	theRest
	aBadRow
	aShiftedRow // bad, and its cells may be in the wrong columns
)

// A registerDay names a security's register on one day or, with no day, on all.
type registerDay struct {
	security string
	day      calendar.Day
}

func (r *record) registerDay() registerDay { return registerDay{r.subject(), r.effective} }

func (l *ledger) add(r *record, row tables.Row, as role) {
	e := &entry{record: r, role: as}
	if as == aHolder {
		hash := r.hash(row)
		e.repeats, l.seen[hash] = l.seen[hash], true
		if holder := r.values[fieldHolder].text; hasTotalWord.MatchString(holder) && !hasCompanyWord.MatchString(holder) {
			e.role = aTotalOrHolder
		}
	}
	l.entries = append(l.entries, e)
}

// hash is the same for rows that say the same, however they spell their figures and whatever their number in the table.
func (r *record) hash(row tables.Row) uint64 {
	var hash maphash.Hash
	hash.SetSeed(repeatSeed)
	for _, c := range r.plan.columns {
		maphash.WriteComparable(&hash, r.values[c.name].text)
	}
	for i, h := range r.plan.header {
		if !numbersRows.MatchString(h.key) && !slices.ContainsFunc(r.plan.columns, func(c *column) bool { return c.index == i }) {
			maphash.WriteComparable(&hash, row.Cell(i).Text)
		}
	}
	return hash.Sum64()
}

// runningSums returns the shares of the holders, and of the rest, before each entry and after the last.
func (l *ledger) runningSums() []int64 {
	const ceiling = 1 << 62 // far above any real sum, and safe to add to
	sums := make([]int64, len(l.entries)+1)
	for i, e := range l.entries {
		sums[i+1] = sums[i]
		if e.role == aHolder || e.role == theRest {
			sums[i+1] = min(ceiling, sums[i]+e.count(fieldShares))
		}
	}
	return sums
}

// runOf finds the rows just above or below an entry that add up to its shares.
func runOf(sums []int64, at int, shares, slack int64) (from, to int, found bool) {
	for _, end := range []int64{sums[at] - shares, sums[at] + shares} {
		if i, _ := slices.BinarySearch(sums, end-slack); i < len(sums) && sums[i] <= end+slack && sums[i] != sums[at] {
			return min(i, at), max(i, at), true
		}
	}
	return 0, 0, false
}

// closeLedger tells a file's totals from its holders, checks the one against the other, and gives the holders to their registers.
func (im *Importer) closeLedger(p *plan) {
	l := &p.ledger
	sums := l.runningSums()
	for i, e := range l.entries {
		if e.role != aTotalOrHolder {
			continue
		}
		e.role = aHolder
		if _, _, found := runOf(sums, i, e.count(fieldShares), 2*p.rounding()); found {
			e.role = aTotal
			im.notes.count(Skipped, string(totals), e.place, e.values[fieldHolder].text)
		}
	}
	l.linkNeighbours()
	sums = l.runningSums()
	l.keepCountedRepeats(sums)
	held, lines := map[registerDay]int64{}, map[registerDay]int64{}
	for _, e := range l.entries {
		switch {
		case e.role != aHolder:
		case e.repeats:
			im.notes.count(Skipped, "exact repeats of an earlier row, which count once", e.place, e.values[fieldHolder].text)
		default:
			held[e.registerDay()] += e.count(fieldShares)
			lines[e.registerDay()]++
			im.withhold(e.registerDay(), im.addHolding(e.record))
		}
	}
	for _, e := range l.entries {
		if e.role == aBadRow || e.role == aShiftedRow {
			im.withholdFor(e)
		}
	}
	im.checkSums(p, sums, held, lines)
	*l = ledger{}
}

func (im *Importer) checkSums(p *plan, sums []int64, held, lines map[registerDay]int64) {
	for i, e := range p.ledger.entries {
		switch {
		case e.role == aTotal && p.filtered == 0:
			im.checkTotal(e, i, sums, held, lines)
		case e.role == aHolder && namesGroup.MatchString(e.values[fieldHolder].text) && p.ledger.addsUpMembers(i):
			im.withhold(e.registerDay(), e.fault(fieldHolder, fmt.Errorf("%.60q has exactly the shares of the rows next to it, so it may be their subtotal; "+
				"leave it out with --where 'holder!=%.60[1]s' or, if it is a holder, give its own name", e.values[fieldHolder].text)))
		}
	}
}

// namesGroup matches a heading over several holders, such as "Promoter & Promoter Group" or "Directors (2)".
var namesGroup = regexp.MustCompile(`(?i)^(\(?\w[.)] ?)?((promoters?|promoter group|directors|officers|founders|management|insiders|institutions|` +
	`(institutional|strategic|foreign|domestic|major|substantial) (investors|(share)?holders))( and |[ &,]*))+(\(.*\))?:?$`)

// mostMembers bounds the search for the rows of a group.
const mostMembers = 200

// addsUpMembers reports whether an entry has the shares of two or more holders of its category, just above or below it.
func (l *ledger) addsUpMembers(at int) bool {
	group := l.entries[at]
	for _, step := range []int{1, -1} {
		left := group.count(fieldShares)
		for n, i := 1, at+step; n <= mostMembers && left > 0 && i >= 0 && i < len(l.entries); n, i = n+1, i+step {
			e := l.entries[i]
			if e.role != aHolder || e.registerDay() != group.registerDay() || group.has(fieldCategory) && e.values[fieldCategory] != group.values[fieldCategory] {
				break
			}
			if left -= e.count(fieldShares); left == 0 && n > 1 {
				return true
			}
		}
	}
	return false
}

func (l *ledger) linkNeighbours() {
	var before, after *entry
	for _, e := range l.entries {
		if e.before = before; e.role == aHolder {
			before = e
		}
	}
	for _, e := range slices.Backward(l.entries) {
		if e.after = after; e.role == aHolder {
			after = e
		}
	}
}

// keepCountedRepeats takes equal rows for two accounts of one holder where a total counts them both.
func (l *ledger) keepCountedRepeats(sums []int64) {
	opened := make([]int, len(sums))
	for i, e := range l.entries {
		if e.role != aTotal {
			continue
		}
		if from, to, found := runOf(sums, i, e.count(fieldShares), 0); found && (e.before == nil || e.count(fieldShares) != e.before.count(fieldIssued)) {
			opened[from]++
			opened[to]--
		}
	}
	open := 0
	for i, e := range l.entries {
		open += opened[i]
		e.repeats = e.repeats && open == 0
	}
}

// rounding is how far a count may be from the truth, for the unit in which its column is printed.
func (p *plan) rounding() int64 {
	if c := p.column(fieldShares); c != nil && c.unit.power() > 0 {
		return one.Shift(c.unit.power()).IntPart()
	}
	return 0
}

func (im *Importer) checkTotal(total *entry, at int, sums []int64, held, lines map[registerDay]int64) {
	owner := cmp.Or(total.before, total.after)
	if total.after != nil && total.after.registerDay() == total.registerDay() {
		owner = total.after
	}
	shares := total.count(fieldShares)
	if owner == nil || shares == 0 || im.isWithheld(owner.registerDay()) {
		return
	}
	key := owner.registerDay()
	slack := shares/200 + lines[key]*total.plan.rounding() // lines are often cut to thousands, and their total is not
	near := func(other int64) bool { return max(other-shares, shares-other) <= slack }
	_, _, found := runOf(sums, at, shares, slack)
	isAll := near(owner.count(fieldIssued)) || total.ratio(fieldPercent).Equal(one) || namesAllShares.MatchString(total.values[fieldHolder].text)
	if found || near(held[key]) || isAll && shares > held[key] {
		return
	}
	im.withhold(key, total.fault(fieldShares, fmt.Errorf("the total is %d, but the holders of %.40q add up to %d; "+
		"look for a row that is missing or counted twice, or remove the total", shares, key.security, held[key])))
}

// withhold reports a fault, if there is one, and keeps its register from being written.
func (im *Importer) withhold(key registerDay, fault *Fault) {
	if fault != nil {
		im.report(fault)
		im.withheld[key] = true
	}
}

func (im *Importer) isWithheld(key registerDay) bool {
	return im.withheld[key] || im.withheld[registerDay{security: key.security}]
}

// withholdFor withholds the register of a bad row or, if the row does not say which that is, those on either side of it.
func (im *Importer) withholdFor(bad *entry) {
	if bad.subject() != "" && (bad.role == aBadRow || im.hasRegister[bad.subject()]) {
		im.withheld[bad.registerDay()] = true
		return
	}
	if bad.before != nil {
		im.withheld[bad.before.registerDay()] = true
	}
	// A code that is left out stands for the one above it.
	if bad.after != nil && (bad.before == nil || bad.role == aShiftedRow) {
		im.withheld[bad.after.registerDay()] = true
	}
}

package importer

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A column that no field claims may still change what the others mean. This file looks for such columns.

// unread lists the columns that give no field and that --where does not use.
func (p *plan) unread() []int {
	var unread []int
	for i := range p.header {
		if !slices.ContainsFunc(p.columns, func(c *column) bool { return c.index == i }) && p.filterOn(i) == nil {
			unread = append(unread, i)
		}
	}
	return unread
}

func (p *plan) unreadLike(like, unlike *regexp.Regexp) []int {
	return slices.DeleteFunc(p.unread(), func(i int) bool {
		text := plain(p.header[i].text)
		return !like.MatchString(text) || unlike.MatchString(text)
	})
}

var (
	likeStake = regexp.MustCompile(`(?i)%|per ?cent|\bpct\b|^ownership$|比例|比率|割合|지분율|доля|anteil`)
	// unlikeStake are percentages of something else than the shares in issue, or of another day.
	unlikeStake = regexp.MustCompile(`(?i)ch(an)?g|diff|pledg|encumb|lock|vot|foreign|before|after|prev|prior|cumul|portfolio|assets|weight|float|dilut|` +
		`增减|增減|変動|变动|质押|質押|流通|議決権`)
	likeExpiry   = regexp.MustCompile(`(?i)expir|unlock|releas|\bends?\b|\buntil\b|解禁(日|时间)|解除|해제|만료`)
	unlikeExpiry = regexp.MustCompile(`(?i)%|shares|number|amount|value|quantity|price|type|[数數]`)
	// numbersRows is the heading of a column that only counts the rows.
	numbersRows = regexp.MustCompile(`^(|unnamed\d*|index|row|s[rl]?no|no|序号|序號)$`)
)

// adoptLookalikes reads a register's one column of percentages, whatever its heading, and finds a lock-up's expiry.
func (p *plan) adoptLookalikes(s *schema) error {
	adopt := func(name Field, index int) {
		f, _ := s.field(name)
		p.columns = append(p.columns, p.newColumn(s, f, index))
		slices.SortStableFunc(p.columns, func(a, b *column) int { return a.index - b.index })
	}
	if found := p.unreadLike(likeStake, unlikeStake); len(found) == 1 && (p.kind == Register || p.kind == Holdings) && !p.has(fieldPercent) {
		adopt(fieldPercent, found[0])
	}
	found := p.unreadLike(likeExpiry, unlikeExpiry)
	switch {
	case p.kind != Lockups || p.has(fieldExpires) || len(found) == 0:
	// The expiry is part of the id that a lock-up is given, so reading it unasked would double one that was imported without it.
	case len(found) > 1 || p.has(fieldHolder) && !p.has(fieldLockup):
		return fmt.Errorf("column %.60q may say when each lock-up ends, and without that it never does; give --map 'expires=%.60[1]s'", p.header[found[0]].text)
	default:
		adopt(fieldExpires, found[0])
	}
	return nil
}

// columnOfDates returns the heading of the first unread column whose first cell is a date.
func (p *plan) columnOfDates() string {
	for row, err := range p.table.Rows() {
		if err != nil {
			break // the import reports it
		}
		for _, i := range p.unread() {
			if text := row.Cell(i).Text; len(text) > len("44956") && readingsOf(text) != (readings{}) && !epochTime.MatchString(text) {
				return p.header[i].text
			}
		}
		break
	}
	return ""
}

// A flagColumn is what the first reading saw of an unread column, which may be of yes and no.
type flagColumn struct{ yes, no, other bool }

var unitHeading = regexp.MustCompile(`^(units?|scale|multiplier|[単單单]位|단위)$`)

// observeUnread looks at one row's unread cells for a unit of its counts, and for flags beside a calendar's dates.
func (im *Importer) observeUnread(p *plan, row tables.Row) error {
	for _, i := range p.bystanders {
		text := row.Cell(i).Text
		if text == "" {
			continue
		}
		if p.header[i].namesUnits {
			if err := im.checkStatedUnit(p, "cell", p.header[i].text+": "+text); err != nil {
				return err
			}
		}
		if p.kind == Calendar {
			truth, isTruth := truths[tables.Key(text)]
			f := p.flags[i]
			p.flags[i] = flagColumn{f.yes || truth, f.no || isTruth && !truth, f.other || !isTruth && (len(text) > 1 || !isDigits(text))}
		}
	}
	return nil
}

func (p *plan) hasStatus() bool { return p.has(fieldOpen) || p.has(fieldClosed) || p.has(fieldStatus) }

// checkFlags stops a calendar from closing every listed day when some column may say which of them are open.
func (p *plan) checkFlags() error {
	if p.hasStatus() {
		return nil
	}
	for _, i := range p.bystanders {
		if f, h := p.flags[i], p.header[i]; f.yes && f.no && !f.other && !numbersRows.MatchString(h.key) {
			return fmt.Errorf("column %.60q may say which days are open; give --map 'open=%.60[1]s' or --map 'closed=%.60[1]s', "+
				"or --set status=closed if all are closed", h.text)
		}
	}
	return nil
}

var (
	saysOpen   = regexp.MustCompile(`(?i)(^|\()(half[- ]?day( trading)?|early clos(e|ing)|closes? early|open|半日市)( at [\d:. apm]+)?\)?$`)
	saysClosed = regexp.MustCompile(`(?i)\bclosed\b|no trading|休`)
)

// isPartlyOpen reports whether a row of a list of holidays describes a day on which the exchange trades after all.
func (p *plan) isPartlyOpen(row tables.Row) bool {
	says := func(words *regexp.Regexp) bool {
		return slices.ContainsFunc(p.bystanders, func(i int) bool { return words.MatchString(plain(row.Cell(i).Text)) })
	}
	return !p.hasStatus() && says(saysOpen) && !says(saysClosed) // settlement may be open while trading is closed
}

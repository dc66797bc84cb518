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
	totalWord = regexp.MustCompile(`(?i)^((grand |sub[- ]*)?totals?(( ?[=+]? ?\([a-z0-9+ ]+\))+| (of|for|top|shares|holdings?|issued)\b.*)?|sub[- ]*total\b.*|` +
		`top \d+ total|sum|totale|totaal|totalt|toplam|razem|ogółem|รวม|.* as a group\b.*|tổng( cộng)?|zwischensumme|` +
		`[合總総总小]? ?[計计]|합? ?계|총계|소계|итого|всего|jumlah|summe|gesamt)\s*[:：]?$`)
	// A name with one of these words is a total if it adds up its neighbours, and not if it is a company's.
	hasTotalWord      = regexp.MustCompile(`(?i)\b(sub)?totals?\b|\b(sum|combined|aggregate|jumlah|summe|gesamt)\b|[合總総总小][計计]|[합소총]계|итого|всего`)
	hasCompanyWord    = regexp.MustCompile(`(?i)\b(s\.?a|se|ag|nv|plc|ltd|limited|inc|corp|llc|fund|etf)\.?$`)
	namesAllShares    = regexp.MustCompile(`(?i)issue|outstanding|capital`)
	partWord          = regexp.MustCompile(`(?i)^[-–(\s]*(of which|thereof|davon|dont|в том числе|в т\. ?ч\.|うち|其中)([\s:：,]|\p{Han}|$)`)
	instrumentHeading = regexp.MustCompile(`^((security|instrument|asset|product|issue|sec|quote)?(type|class|category|kind)|instrument|isetf|etf|cfi(code)?|市場商品区分|[證证]券[類类][別别型]|증권구분)$`)
	notShares         = regexp.MustCompile(`(?i)\b(et[fnpc]s?|exchange.traded|funds?|bonds?|notes?|debentures?|debt|warrants?|futures?|options?)\b|基金|債|债|權證|权证`)
	leavesShares      = regexp.MustCompile(`^[01]([.,]0+)?$`) // as a daily series writes a day with no split
	fundName          = regexp.MustCompile(`\bET[FN]\b`)
	remainderWord     = regexp.MustCompile(`(?i)^((all )?others?( (share)?holders| investors)?|(general )?public( float| shareholders)?|free[- ]?float|` +
		`其他(股[东東])?|その他(の?株主)?|기타(주주)?|소액주주|прочие( акционеры)?|masyarakat|streubesitz)(\s*\(.*\))?$`)
	noteMark = regexp.MustCompile("(?i)^(#\\D|\\*|※|//|```|\\(?\\d\\) |[(（]?(注|註|說明|備註|備考)|(notes?|sources?|remarks?|주|출처|источник|примечани.)\\s?\\d?[:：)])")
	codeLike = regexp.MustCompile(`^([A-Z0-9][A-Za-z]?[A-Z0-9./_+-]*( [A-Z]{2}){0,2}|[a-z0-9./_-]+)$`)
)

// An aside is a kind of row that gives no event, as the summary calls it.
type aside string

const (
	totals       aside = "totals"
	remainders   aside = "rows for the rest of a register, which is free"
	partsOfRows  aside = "rows that are part of the one above"
	noShares     aside = "holders with no shares"
	footnotes    aside = "notes"
	untraded     aside = "securities that did not trade"
	noAction     aside = "days with no split or dividend"
	partlyOpen   aside = "days that are listed as open or half days, on which the exchange trades"
	fundsOrBonds aside = "funds, bonds and the like, which are not registered as shares"
)

// aside says what a row is if it gives no event.
func (p *plan) aside(row tables.Row) aside {
	filled := row.Filled()
	switch {
	case len(filled) == 0:
		return ""
	case p.isTotal(row, filled):
		return totals
	case p.isFootnote(row, filled):
		return footnotes
	case row.Fault != nil:
		return ""
	case p.registers && p.isFundOrBond(row):
		return fundsOrBonds
	case p.kind == Prices && p.isUntraded(row):
		return untraded
	case p.kind == Splits && leavesShares.MatchString(p.text(row, fieldRatio)), p.kind == Dividends && isZero(p.text(row, fieldAmount)):
		return noAction
	case p.kind == Calendar && p.isPartlyOpen(row):
		return partlyOpen
	case p.kind.listsHolders():
		return p.asideOfHolders(row)
	}
	return ""
}

func (im *Importer) setAside(p *plan, row tables.Row, what aside) {
	p.hasAside = true
	example := row.Filled()[0]
	if c := cmp.Or(p.column(fieldHolder), p.column(p.subject)); c != nil && what != footnotes {
		example = cmp.Or(row.Cell(c.index).Text, example)
	}
	im.notes.count(Skipped, string(what), place{p, row.Number}, example)
	if p.kind != Register || what != totals && what != remainders {
		return
	}
	r, _ := p.readCells(row) // a figure that cannot be read is not checked
	r.effective = cmp.Or(r.day(fieldEffective), r.day(fieldDate))
	if what == totals {
		p.ledger.add(r, row, aTotal)
	} else {
		p.ledger.add(r, row, theRest)
	}
}

func (p *plan) isTotal(row tables.Row, filled []string) bool {
	for _, name := range []Field{fieldSecurity, fieldHolder, fieldDate} {
		c := p.column(name)
		if c == nil {
			continue
		}
		label := cmp.Or(row.Cell(c.index).Text, filled[0])
		// TOTAL or SUM in capitals, with its date or all its figures, is somebody's ticker.
		if totalWord.MatchString(label) && !hasCompanyWord.MatchString(label) && (name != fieldSecurity || !ticker.MatchString(label) || len(filled) < p.width && !p.isDated(row)) {
			return true
		}
	}
	return false
}

var ticker = regexp.MustCompile(`^[A-Z]+$`)

func (p *plan) isDated(row tables.Row) bool {
	c := cmp.Or(p.column(fieldDate), p.column(fieldEffective))
	return c != nil && readingsOf(row.Cell(c.index).Text) != readings{}
}

func (p *plan) isFootnote(row tables.Row, filled []string) bool {
	first, full := filled[0], len(filled) >= p.width
	hasFigure := func(c *column) bool { return c.form.isNumber() && numeralOf(row.Cell(c.index), c.form).point != "" }
	switch {
	case row.Fault != nil:
		return noteMark.MatchString(first)
	case full:
		return p.width == 1 && noteMark.MatchString(first)
	case len(filled) > 1 && slices.ContainsFunc(p.columns, hasFigure) && !strings.HasPrefix(first, "#") && !strings.HasPrefix(first, "//"):
		return false
	}
	return noteMark.MatchString(first) || len(row.Cells) < p.width && strings.Count(first, " ") >= 4 ||
		len(filled) == 1 && strings.ContainsFunc(first, unicode.IsLetter) && !codeLike.MatchString(first)
}

func (p *plan) asideOfHolders(row tables.Row) aside {
	holder, shares := p.text(row, fieldHolder), p.column(fieldShares)
	switch {
	case partWord.MatchString(holder), shares != nil && slices.Contains(row.Merged, shares.index):
		return partsOfRows
	case p.kind == Lockups:
		return ""
	// As a holder with no type, "Public" would be restricted.
	case remainderWord.MatchString(holder) && (p.column(fieldCategory) == nil || tables.Key(row.Cell(p.column(fieldCategory).index).Text) == ""):
		return remainders
	case p.kind == Register && isDash(p.text(row, fieldShares)) && !isFigure(p.text(row, fieldPercent)):
		return noShares
	}
	return ""
}

func isZero(text string) bool { return strings.HasPrefix(text, "0") && strings.Trim(text, "0.,") == "" }

// isUntraded reports whether a row has no close, and no volume to say that it should have one.
func (p *plan) isUntraded(row tables.Row) bool {
	c, price, volume := p.column(fieldPrice), p.text(row, fieldPrice), p.text(row, "volume")
	if c == nil || p.text(row, fieldSecurity) == "" {
		return false
	}
	if price == "" {
		return isZero(volume) || c.index < len(row.Cells) && (volume == "" || isPlaceholder(volume))
	}
	// An exchange prints a dash also for a security that traded only in odd lots.
	return isPlaceholder(price) && !slices.Contains(spreadsheetErrors, price) || isZero(volume) && !strings.ContainsAny(price, "123456789#")
}

// findInstruments leaves out a column by which the user has chosen the rows.
func (p *plan) findInstruments() {
	for i, h := range p.header {
		mayBeHolders := p.kind.listsHolders() && len(h.key) <= len("category")
		if instrumentHeading.MatchString(h.key) && !mayBeHolders && p.filterOn(i) == nil {
			p.instruments = append(p.instruments, i)
		}
	}
}

func (p *plan) isFundOrBond(row tables.Row) bool {
	if c := p.column(fieldSecurity); c != nil && p.filterOn(c.index) != nil && p.filterOn(c.index).wanted != nil {
		return false
	}
	code := p.text(row, fieldSecurity)
	if isDigits(code) {
		code = strings.Repeat("0", max(0, p.mapping.CodeDigits-len(code))) + code
	}
	return slices.ContainsFunc(p.mapping.NotShares, func(start string) bool { return strings.HasPrefix(code, start) }) ||
		slices.ContainsFunc(p.instruments, func(i int) bool { return isNoShare(p.header[i].key, row.Cell(i).Text) }) ||
		!p.kind.listsHolders() && fundName.MatchString(p.text(row, fieldName))
}

// isNoShare reads a cell of a column that gives the type of instrument. A share's ISO 10962 code begins with E.
func isNoShare(heading, text string) bool {
	switch heading {
	case "etf", "isetf":
		return truths[tables.Key(text)]
	case "cfi", "cficode":
		return len(text) == len("ESVUFR") && text[0] != 'E'
	}
	return notShares.MatchString(text)
}

// isAnotherHeader reports whether a row names columns, as that of a second table in the file would.
func (p *plan) isAnotherHeader(row tables.Row) bool {
	filled := row.Filled()
	return len(filled) > 1 && !slices.ContainsFunc(filled, isFigure) && p.score(filled) > 1
}

func isFigure(text string) bool {
	return readingsOf(text) != readings{} || numeralOf(tables.Cell{Text: text}, asAmount).point != ""
}

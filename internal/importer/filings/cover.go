package filings

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
)

// cover reads the shares outstanding on the cover page of a periodic report to the SEC, from inline or plain XBRL.
type cover struct{}

const (
	sharesOutstanding = "EntityCommonStockSharesOutstanding"
	withoutTreasury   = "an SEC count leaves out treasury shares, which floatbook's shares in issue include; give this security no treasury line"
	maxClasses        = 200 // with the bonds that a cover lists
)

func (cover) recognises(d *document) bool { return d.facts.has("EntityCentralIndexKey") }

func (cover) read(d *document, f *filing) {
	x := d.facts
	form := x.first("DocumentType")
	f.form, f.market = "SEC cover page", usa
	if form.inline != nil && form.namespace != inlineNamespace {
		f.untested("inline XBRL of", form.namespace, "version 1.1")
	}
	f.issuer = issuer{name: oneLine(x.first("EntityRegistrantName").value), cik: paddedCIK(x.first("EntityCentralIndexKey").value)}
	counts := x.byName[sharesOutstanding]
	if len(counts) == 0 || max(len(counts), len(x.byName["TradingSymbol"])) > maxClasses {
		f.fail("this %.20s has no usable count of shares outstanding; give a 10-K, 10-Q, 20-F or 40-F", form.value)
		return
	}
	var total, sum events.Shares
	for _, count := range counts {
		context := x.contexts[count.context]
		f.effective = max(f.effective, f.day("the date of the shares outstanding", context.day, yearFirst))
		c := class{shares: printedCount(count, f)}
		if slices.ContainsFunc(context.members, func(m member) bool { return m.axis == "LegalEntityAxis" }) {
			f.say(importer.Skipped, "the shares of subsidiaries that file together with their parent")
			continue
		}
		member := classMember(context)
		if member == "" && len(counts) > 1 && slices.ContainsFunc(counts, func(other fact) bool { return classMember(x.contexts[other.context]) != "" }) {
			total = c.shares
			continue
		}
		c.letter = cmp.Or(classLetter(member), strings.TrimSuffix(member, "Member"))
		if sum += c.shares; c.shares > 0 {
			c.ticker = tickerOf(x, member)
			f.classes = append(f.classes, c)
		}
	}
	if total != 0 && total != sum {
		f.disagree("the classes add up to %d shares, but their total is printed as %d", sum, total)
	}
	nameClasses(x, f)
	due := dueDate(x, f)
	f.filed = usa.endOf(max(f.effective, due))
	f.correction = strings.HasSuffix(form.value, "/A")
	if d.accepted.IsZero() {
		f.say(importer.Assumed, "a cover page has no filing date, so it is known when the report was due (--set time changes that)")
	}
	f.say(importer.Assumed, withoutTreasury)
}

func classMember(c factContext) string {
	for _, m := range c.members {
		if strings.Contains(m.axis, "Class") {
			return m.name
		}
	}
	return ""
}

// tickerOf finds a class's symbol by its member, or else by the letter in its title. Bonds have symbols too.
func tickerOf(x *instance, member string) string {
	symbols := x.byName["TradingSymbol"]
	if i := slices.IndexFunc(symbols, func(s fact) bool { return member != "" && classMember(x.contexts[s.context]) == member }); i >= 0 {
		return ticker(symbols[i].value)
	}
	for _, symbol := range symbols {
		title := x.value("Security12bTitle", symbol.context)
		if letter := classLetter(member); letter != "" && letter == classLetter(title) && !notCommon.MatchString(title) {
			return ticker(symbol.value)
		}
	}
	return ""
}

// nameClasses sets the issuer's ticker, which is that of its first listed class.
func nameClasses(x *instance, f *filing) {
	letters := map[string]bool{}
	for _, c := range f.classes {
		f.issuer.ticker = cmp.Or(f.issuer.ticker, c.ticker)
		if letters[c.letter] {
			f.fail("the cover has two counts for one class of shares; import the right one from a table")
		}
		letters[c.letter] = true
	}
	if len(f.classes) != 1 {
		return
	}
	for _, symbol := range x.byName["TradingSymbol"] {
		title := x.value("Security12bTitle", symbol.context)
		if f.issuer.ticker != "" || notCommon.MatchString(title) {
			continue
		}
		f.issuer.ticker = ticker(symbol.value)
		if listed, counted := classLetter(title), classLetter("Class "+f.classes[0].letter); listed != "" && counted != "" && listed != counted {
			f.fail("the cover lists class %s as %.20s, but counts only class %s; download the whole filing again", listed, f.issuer.ticker, counted)
		}
	}
	f.classes[0].ticker = f.issuer.ticker
}

// printedCount undoes the format and the scale in which a page prints a number.
func printedCount(count fact, f *filing) events.Shares {
	const what = "a count of shares outstanding"
	if count.inline == nil {
		return f.shares(what, count.value)
	}
	text := strings.Join(strings.Fields(count.value), "")
	switch format := localName(count.inline.attribute("format")); strings.ReplaceAll(format, "-", "") {
	case "":
	case "numdotdecimal":
		text = strings.ReplaceAll(text, ",", "")
	case "numcommadecimal":
		text = strings.NewReplacer(".", "", ",", ".").Replace(text)
	case "fixedzero", "zerodash":
		text = "0"
	default:
		if !slices.Contains([]string{"no", "none"}, strings.ToLower(text)) {
			f.untested("the number format", format, "num-dot-decimal", "num-comma-decimal", "fixed-zero")
		}
		text = "0"
	}
	scale, err := strconv.ParseInt(cmp.Or(count.inline.attribute("scale"), "0"), 10, 8)
	if err != nil || count.inline.attribute("sign") != "" {
		f.fail("%s has a sign, or a scale that is no small number; download the filing again", what)
		return 0
	}
	return f.shares(what, f.numberOrZero(what, text).Shift(int32(scale)).String())
}

// dueDate is the last day for filing a report, by the general instructions of its form.
func dueDate(x *instance, f *filing) calendar.Day {
	form := x.first("DocumentType")
	end := f.day("the end of the report's period", x.contexts[form.context].day, yearFirst)
	filer := strings.ToLower(x.first("EntityFilerCategory").value)
	large, accelerated := strings.HasPrefix(filer, "large"), strings.HasPrefix(filer, "accelerated")
	switch quarterly := strings.HasPrefix(form.value, "10-Q"); {
	case quarterly && (large || accelerated):
		return end + 40
	case quarterly:
		return end + 45
	case !strings.HasPrefix(form.value, "10-K"):
		return end.AddMonths(4)
	case large:
		return end + 60
	case accelerated:
		return end + 75
	}
	return end + 90
}

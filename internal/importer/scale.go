package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Unit is what a column's bare numbers count.
type Unit string

// The units that the importer itself names. The others are in scales.
const (
	Percent  Unit = "percent"
	Fraction Unit = "fraction"
	Ones     Unit = "ones"
)

func (u Unit) isOfRatios() bool { return u == Percent || u == Fraction }

// A scale is a unit, its power of ten, and how a heading says it.
type scale struct {
	unit  Unit
	power int32
	sign  *regexp.Regexp
}

func signOf(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)[ _,]*(` + pattern + `)`) }

// A sign that holds another comes first: 百万株 before 万株.
var scales = []scale{
	{Percent, -2, signOf(`(in )?(%|per ?cent(age)?|pct|процент\pL*)`)},
	{Fraction, 0, signOf(`fraction`)},
	{"billions", 9, signOf(`(in )?billions?|\b(bn|bln|mrd|miliar)\b|\(tỷ( cp| cổ phiếu)?\)|十[億亿][株股]|млрд\.?`)},
	{"hundred_millions", 8, signOf(`(in )?\b(100|hundred)[- ]?(millions?|mn|m\b)|[億亿][株股)]|억 ?주`)},
	{"crores", 7, signOf(`(in )?\b(10|ten)[- ]?(millions?|mn|m\b)|(in )?crores?\b|\(cr\.?\)|[千仟][万萬][株股]`)},
	{"millions", 6, signOf(`(in )?million(s|en)?|\((in )?(m|mm)\.?( shares)?\)|(in )?(\b|_)(mn|mio|mln|juta(an)?|triệu|milyon|millones)\b|[x×*] ?1([,. ]?000){2}|['’(]000,000s?|百[万萬][株股)]|백만|млн\.?`)},
	{"lakhs", 5, signOf(`(in )?\b(100|hundred)[- ]?thousands?|(in )?(lakhs?|\blacs?)\b`)},
	{"ten_thousands", 4, signOf(`(in )?\b(10|ten)[- ]?(thousands?|k\b)|[万萬][株股)]|([x×*(:]|\bin) ?10[,. ]?000\b|만 ?주`)},
	{"thousands", 3, signOf(`(in )?thousands?|['’(]000s?|\b000s\b|([x×*(:]|\bin) ?1[,. ]?000s?\b|\(k\)|(in )?\b(tsd|tausend|ths|thous|tys|ribu(an)?|nghìn|ngàn|milliers)\b|[(:] ?張|張數|[千仟][株股)]|천 ?주|тыс\.?`)},
	{"hundreds", 2, signOf(`(in )?hundreds\b|百[株股]|[x×*:] ?100\b`)},
	{Ones, 0, signOf(`\((shares|units|nos?\.?|number|[株股주]|шт\.?|stück|lembar|cp)\)`)},
}

func (u Unit) power() int32 {
	if i := slices.IndexFunc(scales, func(s scale) bool { return s.unit == u }); i >= 0 {
		return scales[i].power
	}
	return 0
}

// unitsOf lists the units that a number of some form can have.
func unitsOf(f form) (units []Unit) {
	for _, s := range slices.Backward(scales) {
		if s.unit.isOfRatios() == (f == asRatio) {
			units = append(units, s.unit)
		}
	}
	return units
}

// cellUnits may follow a count within its cell.
var cellUnits = map[string]Unit{
	"": Ones, "k": "thousands", "thousand": "thousands", "千": "thousands", "仟": "thousands", "張": "thousands", "천": "thousands", "тыс": "thousands",
	"万": "ten_thousands", "萬": "ten_thousands", "만": "ten_thousands", "lakh": "lakhs", "lakhs": "lakhs", "lac": "lakhs",
	"m": "millions", "mn": "millions", "mm": "millions", "mln": "millions", "mio": "millions", "million": "millions",
	"百万": "millions", "百萬": "millions", "백만": "millions", "млн": "millions",
	"cr": "crores", "crore": "crores", "crores": "crores", "千万": "crores", "千萬": "crores",
	"亿": "hundred_millions", "億": "hundred_millions", "억": "hundred_millions",
	"b": "billions", "bn": "billions", "billion": "billions", "млрд": "billions",
}

var (
	countWithUnit = regexp.MustCompile(`^(.*\d) ?(\pL*?)\.? ?(shares|shs|[株股주]|шт\.?)?$`)
	myriads       = regexp.MustCompile(`^(\d+)[億亿억] ?(\d{1,4})[万萬만] ?[株股주]?$`) // 1億2000万株
)

// cutUnit takes the unit off a count such as "1.25M" or "250万股".
func cutUnit(text string) (string, Unit) {
	if text == "" || isDigits(text[len(text)-1:]) {
		return text, ""
	}
	if m := myriads.FindStringSubmatch(text); m != nil {
		return fmt.Sprintf("%s%04s", m[1], m[2]), "ten_thousands"
	}
	if m := countWithUnit.FindStringSubmatch(strings.ToLower(text)); m != nil && m[2]+m[3] != "" && cellUnits[m[2]] != "" {
		return m[1], cellUnits[m[2]]
	}
	return text, ""
}

var (
	// statesUnit tells "(in thousands)" and "単位:千株" from a line that only mentions a million.
	statesUnit = regexp.MustCompile(`(?i)\bin (thousand|million|billion|lakh|crore|tsd|tausend|mio|mln)|(thousands|millions) of shares|['’(]000|\bunits? ?:|` +
		`\((thousand|million)s?( shares)?\)|\([x×] ?1[,. ]?000|\([百千仟万萬億亿]+[株股]\)|[単單单]位|단위|(тыс|млн)\.? ?(шт|акц)|đơn vị|đvt|dalam (ribu|juta)|` +
		`(^|[^\d,.])000s\b|\b[x×] ?1[,. ]?000|\bin (1[,. ]?000s?|hundreds)\b|\ben milli|\b(scale|multiplier) ?:|(^|[^\d.] )(thousand|million) shares`)
	statesLots    = regexp.MustCompile(`(?i)(\bunits? ?: ?|\bin |[単單单]位 ?: ?)((board )?lots?\b|手|単元)`)
	exceptsShares = regexp.MustCompile(`(?i)except (for )?(the )?(number of )?shares?\b`)
	// remark matches what stands in brackets after a count's name and is no unit: a note's mark, a sum of columns, a date, or a word on whose shares they are.
	remark = regexp.MustCompile(`(?i)^(\d{1,2}|[a-h]|[ivx]+|[*#†]+|(note|注|註) ?\d*|.*[+=].*|.*(19|20)\d\d.*|.*\d/\d.*|` +
		`((in)?direct(ly)?|total|held|owned|beneficial(ly)?|ordinary|common|class|[a-c]|voting|current|previous|before|after|end|issued|outstanding|listed|` +
		`foreign|actual|absolute|count|qty|quantity|shares?|of|no\.?|number|[ ,])+)$`)
	unitWord = regexp.MustCompile(`(?i), ?(bin|miles|mila|mld)\.?$|\d00\b|000|10\^|\blots?\b|\bmil\b|[ _][km]$|単元|手数|[(:]手`)
)

// checkUnits stops at a count whose heading has what may be a unit that is not known, and at a unit elsewhere on the page.
func (im *Importer) checkUnits(p *plan) error {
	for _, c := range p.columns {
		if c.form != asCount || c.unit != "" {
			continue
		}
		text := plain(c.heading)
		inside := strings.Trim(cmp.Or(bracketed.FindString(text), bracketed.FindString(plain(p.table.Unit(c.index)))), " ()[]")
		if inside != "" && !remark.MatchString(inside) || unitWord.MatchString(text) && !remark.MatchString(text) {
			return fmt.Errorf("the heading %.60q may give a unit that is not known; give --unit %s=ones, or thousands, millions and so on",
				c.heading, im.schema.spoken(c.name))
		}
	}
	var err error
	for _, title := range p.table.Titles {
		err = cmp.Or(err, im.checkStatedUnit(p, "title", title))
	}
	for _, note := range p.table.Notes {
		err = cmp.Or(err, im.checkStatedUnit(p, "note", note))
	}
	return err
}

// checkStatedUnit stops at a unit outside the header, since that does not say which columns it is for.
func (im *Importer) checkStatedUnit(p *plan, what, line string) error {
	bare := slices.IndexFunc(p.columns, func(c *column) bool {
		return c.form == asCount && c.unit == "" && c.name != "fiscal_year_end" && c.name != fieldUnits
	})
	if bare < 0 {
		return nil
	}
	text := plain(line)
	if statesLots.MatchString(text) {
		return fmt.Errorf("the %s %.60q may say that column %.60q counts lots; give --unit %s=ones, or hundreds or thousands for lots of that size",
			what, line, p.columns[bare].heading, im.schema.spoken(p.columns[bare].name))
	}
	if !statesUnit.MatchString(text) || exceptsShares.MatchString(text) {
		return nil
	}
	for _, s := range scales {
		if s.power > 0 && s.sign.MatchString(text) {
			return fmt.Errorf("the %s %.60q may give the unit of column %.60q; give --unit %s=%s or --unit %[4]s=ones",
				what, line, p.columns[bare].heading, im.schema.spoken(p.columns[bare].name), s.unit)
		}
	}
	return nil
}

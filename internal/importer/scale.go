package importer

import (
	"fmt"
	"regexp"
	"slices"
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
	{"billions", 9, signOf(`(in )?billions?|\((bn|bln)\)|十[億亿][株股]|млрд\.?`)},
	{"hundred_millions", 8, signOf(`[億亿][株股]|억 ?주`)},
	{"crores", 7, signOf(`(in )?crores?\b|\(cr\.?\)|[千仟][万萬][株股]`)},
	{"millions", 6, signOf(`(in )?millions?|\((in )?(m|mn|mm|mio|mln)\.?\)|百[万萬][株股]|백만|млн\.?`)},
	{"lakhs", 5, signOf(`(in )?(lakhs?|\blacs?)\b`)},
	{"ten_thousands", 4, signOf(`[万萬][株股]|만 ?주`)},
	{"thousands", 3, signOf(`(in )?thousands?|['’(]000s?|\(k\)|[千仟][株股]|천 ?주|тыс\.?`)},
	{"hundreds", 2, signOf(`百[株股]`)},
	{Ones, 0, signOf(`\((shares|units|[株股주]|шт\.?)\)`)},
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

// statesUnit tells "(in thousands)" and "単位:千株" from a title that only mentions a million.
var statesUnit = regexp.MustCompile(`(?i)\bin (thousands|millions|billions|lakhs|crores)|(thousands|millions) of shares|['’(]000|\bunits? ?:|[単單单]位|단위|(тыс|млн)\.? ?(шт|акц)`)

// checkTitles stops at a unit above the header, since that does not say which columns it is for.
func (im *Importer) checkTitles(p *plan) error {
	bare := slices.IndexFunc(p.columns, func(c *column) bool { return c.form == asCount && c.unit == "" })
	for _, title := range p.table.Titles {
		text := plain(title)
		for _, s := range scales {
			if bare >= 0 && s.power > 0 && statesUnit.MatchString(text) && s.sign.MatchString(text) {
				return fmt.Errorf("the title %.60q may give the unit of column %.60q; give --unit %s=%s or --unit %[3]s=ones",
					title, p.columns[bare].heading, im.schema.spoken(p.columns[bare].name), s.unit)
			}
		}
	}
	return nil
}

package ranking

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// The rules.
var (
	Regional       = rules.Rule{Code: "regional-ranking", Clause: "GEIS 7.3"}
	SizeSegment    = rules.Rule{Code: "size-segment", Clause: "GEIS 7.6.1, 7.6.3, 7.6.4"}
	InclusionLevel = rules.Rule{Code: "inclusion-level", Clause: "GEIS 7.6.2, 7.6.3"}
	ExclusionLevel = rules.Rule{Code: "exclusion-level", Clause: "GEIS 7.6.2, 7.6.4"}
	MicroCap       = rules.Rule{Code: "micro-cap", Clause: "GEIS 7.6.3, 7.6.4"}
)

// Segment returns a line's segment after the review, or none, and the rule that decided it.
// The company is sized as a whole (GEIS 7.3.5), and each line meets the levels in its own right (GEIS 7.5).
func (r *Ranker) Segment(c *rules.Context, l *Levels, company Place, line Line) (events.Segment, rules.Rule) {
	if !company.Member { // a line that has joined since the cut-off
		company.Member, company.Segment = line.Member, line.Segment
	}
	big := exact.Of(r.allWorldWeight.At(c)).Mul(l.AllWorld)
	size, by := l.size(company, company.Full.Above(big)), SizeSegment
	if c.Explaining() {
		r.explain(c, l, company, size, big)
	}
	wasMicro := line.Member && line.Segment == events.MicroCap
	switch {
	case size == "":
	case line.Member && !wasMicro:
		if by = ExclusionLevel; c.Screen(by, line.Investable.AtLeast(l.Exclusion), "the investable value of USD %s must not be below USD %s", line.Investable, l.Exclusion) {
			return size, SizeSegment
		}
	default:
		if by = InclusionLevel; c.Screen(by, line.Investable.Above(l.Inclusion), "the investable value of USD %s must be above USD %s", line.Investable, l.Inclusion) {
			return size, SizeSegment
		}
	}
	if wasMicro {
		by = MicroCap
	}
	if r.isMicro(c, l, company, line.Investable, wasMicro) {
		return events.MicroCap, by
	}
	return "", by
}

// size is the table of GEIS 7.6.3 and 7.6.4. A member that was never placed is sized as a small cap is.
func (l *Levels) size(p Place, big bool) events.Segment {
	large, mid := p.Segment == events.LargeCap, p.Segment == events.MidCap
	switch {
	case l.reaches(p, largeEntry) && (p.Member || big), large && l.reaches(p, largeExit):
		return events.LargeCap
	case l.reaches(p, midEntry) && big, (large || mid) && l.reaches(p, midExit):
		return events.MidCap
	case l.reaches(p, smallEntry), p.Member && p.Segment != events.MicroCap && l.reaches(p, smallExit):
		return events.SmallCap
	}
	return ""
}

// isMicro tests a line that has no place in the large, mid or small cap.
func (r *Ranker) isMicro(c *rules.Context, l *Levels, company Place, investable exact.Fraction, wasMicro bool) bool {
	switch {
	case l.reaches(company, midExit):
		return c.Screen(MicroCap, false, "a company within the top %s is too large for the micro cap", rules.Percent(r.bands[midExit].At(c)))
	case wasMicro:
		least := publishedOr(c, l.MicroExit, r.microExit)
		return c.Screen(MicroCap, investable.AtLeast(least), "the investable value of USD %s must not be below USD %s", investable, least)
	default:
		least := publishedOr(c, l.MicroEntry, r.microEntry)
		return c.Screen(MicroCap, investable.Above(least), "the investable value of USD %s must be above USD %s", investable, least)
	}
}

func publishedOr(c *rules.Context, published exact.Fraction, stated number) exact.Fraction {
	if published.Sign() > 0 {
		return published
	}
	return exact.Of(stated.At(c))
}

func (r *Ranker) explain(c *rules.Context, l *Levels, p Place, size events.Segment, big exact.Fraction) {
	c.Note(Regional, rules.Measured, "at %s, %d companies make a capped regional universe of USD %s and an index universe of USD %s; the small caps' investable value is USD %s",
		l.CutOff, l.Companies, l.Regional, l.Universe, l.SmallCaps)
	c.Cite(l.Declared)
	switch {
	case l.Adjusted:
		c.Note(Regional, rules.Measured, "the company's full value is USD %s; moved with the index, the last ranking's large, mid and small caps start at USD %s, %s and %s",
			p.Full, l.Edges[largeEntry].Full, l.Edges[midEntry].Full, l.Edges[smallEntry].Full)
	case l.Universe.Sign() > 0:
		c.Note(Regional, rules.Measured, "with a full value of USD %s the company is number %d, and ends at %s of the index universe",
			p.Full, p.Rank, rules.ExactPercent(p.Cumulative.Div(l.Universe)))
	}
	was := "not a member"
	if p.Segment != "" {
		was = "a " + string(p.Segment) + " cap"
	} else if p.Member {
		was = "a member with no segment"
	}
	if size == "" {
		c.Note(SizeSegment, rules.Failed, "the company was %s, and ranks below the small cap", was)
		return
	}
	c.Note(SizeSegment, rules.Passed, "the company was %s, and ranks as a %s cap", was, size)
	if size == events.SmallCap && l.reaches(p, midEntry) {
		c.Note(SizeSegment, rules.Measured, "a higher segment needs a full value above USD %s, %s of the region's large and mid caps", big, rules.Percent(r.allWorldWeight.At(c)))
	}
}

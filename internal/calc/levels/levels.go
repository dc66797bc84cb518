package levels

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Level is an index at the close of one day.
type Level struct {
	Day         calendar.Day       `json:"day"`
	Methodology events.Methodology `json:"methodology"`
	Price       decimal.Decimal    `json:"price"`
	// TotalReturn and NetReturn are nil from the first dividend that wants a rate or a tax.
	TotalReturn *decimal.Decimal `json:"total_return"`
	NetReturn   *decimal.Decimal `json:"net_return"`
	// MarketCap is the investable value in Currency, and Price is that over Divisor.
	MarketCap    decimal.Decimal `json:"market_cap"`
	Divisor      decimal.Decimal `json:"divisor"`
	Constituents int             `json:"constituents"`
	// LeftOut counts the constituents that are not in the day's return, and Carried those valued by an earlier day's price or rate.
	LeftOut int `json:"left_out"`
	Carried int `json:"carried"`
	// Currency is that of MarketCap and, unless the index is local, of the levels.
	Currency events.Currency `json:"currency,omitzero"`
}

// A tally is one day's sums over the constituents, in the index's currency.
type tally struct {
	// start and close are those of the constituents that have both. apart is the value that is in no return:
	// that of the constituents with no start and, in a local index, the day's move of the rates.
	start, close, apart exact.Sum
	gross, net          exact.Sum
	noGross, noNet      bool

	constituents, unvalued, unstarted, carried int
	// open says that a constituent's market trades, and traded that one has a close of the day.
	open, traded bool
}

// Levels returns the levels from the base day, which is the first from a day on with a value, up to another day.
// They are calculated for each weekday on which a constituent's market is open (GEIS Appendix C 1.2).
// With trim, they end at the last day for which a constituent has a close.
func (x *Index) Levels(ctx context.Context, base decimal.Decimal, from, to calendar.Day, trim bool) ([]Level, []Gap, error) {
	first := to + 1
	for _, l := range x.Lines {
		first = min(first, l.Weight[0].from)
	}
	first = min(max(first, from), to+1)
	tallies, gaps := make([]tally, to+1-first), gaps{}
	const linesAtOnce = 2048
	tallySome := func(lines []*Line) subtotals { return x.tallyLines(ctx, lines, first, len(tallies)) }
	for some := range parallel.Map(slices.Chunk(x.Lines, linesAtOnce), tallySome) {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		gaps.merge(some.gaps)
		for i := range tallies {
			tallies[i].merge(&some.tallies[i])
		}
	}
	for i := range tallies {
		if tallies[i].constituents > 0 {
			x.noteCap(first+calendar.Day(i), gaps)
		}
	}
	for trim && len(tallies) > 0 && !tallies[len(tallies)-1].traded {
		tallies = tallies[:len(tallies)-1]
	}
	levels := x.chain(exact.Of(base), tallies, first)
	if len(levels) == 0 {
		return nil, gaps.list(x.Methodology, first, to), nil
	}
	return levels, gaps.list(x.Methodology, levels[0].Day, first+calendar.Day(len(tallies))-1), nil
}

func (t *tally) merge(other *tally) {
	t.start.AddSum(&other.start)
	t.close.AddSum(&other.close)
	t.apart.AddSum(&other.apart)
	t.gross.AddSum(&other.gross)
	t.net.AddSum(&other.net)
	t.noGross, t.noNet, t.open, t.traded = t.noGross || other.noGross, t.noNet || other.noNet, t.open || other.open, t.traded || other.traded
	t.constituents += other.constituents
	t.unvalued += other.unvalued
	t.unstarted += other.unstarted
	t.carried += other.carried
}

// subtotals are the days' sums over some of the lines, which one core works out.
type subtotals struct {
	tallies []tally
	gaps    gaps
}

func (x *Index) tallyLines(ctx context.Context, lines []*Line, first calendar.Day, days int) subtotals {
	own, some := *x, subtotals{make([]tally, days), gaps{}}
	own.rates = map[rateKey]rate{}
	for i := 0; i < len(lines) && ctx.Err() == nil; i++ {
		own.tallyLine(lines[i], some.tallies, first, some.gaps)
	}
	return some
}

// tallyLine adds one line to each day's sums, so that only one security's closes are unpacked at a time.
func (x *Index) tallyLine(l *Line, tallies []tally, first calendar.Day, gaps gaps) {
	from, to := max(first, l.Weight[0].from), first+calendar.Day(len(tallies))-1
	if last := l.Weight[len(l.Weight)-1]; last.value.Sign() == 0 {
		to = min(to, last.from-1)
	}
	var t *tape
	for day := from; day <= to; day++ {
		if !day.IsWeekday() {
			continue
		}
		h, held := x.holdingOf(l, day, gaps)
		if !held {
			continue
		}
		if t == nil {
			t = x.tapeOf(l, weekdayBefore(day), to)
		}
		t.playTo(weekdayBefore(day)) // which moves it only if the line was not a constituent then
		x.add(&tallies[day-first], h, t.playTo(day), gaps)
	}
}

func (x *Index) add(t *tally, h holding, s session, gaps gaps) {
	l, day, factor := h.Line, h.day, h.factor()
	t.constituents++
	t.open = t.open || l.Exchange.IsBusinessDay(day)
	closing := x.priceOf(l, s.close, basis{day, day, day}, gaps)
	if !closing.valued {
		t.unvalued++
		return
	}
	t.traded = t.traded || s.close.day == day
	if closing.carried {
		t.carried++
	}
	local := x.Part.Currency.IsLocal()
	startRate, closeRate := x.rateOn(s.start.currency, weekdayBefore(day)), closing.rate
	if local {
		closeRate = x.rateOn(s.close.currency, weekdayBefore(day))
	}
	if s.start.want != "" || !startRate.known || !closeRate.known {
		want := NoStart
		if s.start.want == NoExPrice {
			want = NoExPrice
		}
		gaps.note(want, string(l.Security.ID), day)
		t.unstarted++
		t.apart.Add(h.shares, h.weight, factor, s.close.price, closing.rate.value)
		return
	}
	t.start.Add(h.shares, h.weight, factor, s.start.price, startRate.value)
	t.close.Add(h.shares, h.weight, factor, s.close.price, closeRate.value)
	if local {
		t.apart.Add(h.shares, h.weight, factor, s.close.price, closing.rate.value.Sub(closeRate.value))
	}
	for _, p := range s.dividends {
		x.addDividend(t, h, p, closeRate.value.Div(closing.rate.value), gaps)
	}
}

// chain moves each level by the day's close over its start (GEIS 12.3.2).
func (x *Index) chain(base exact.Fraction, tallies []tally, first calendar.Day) []Level {
	var levels []Level
	price, total, net := &base, &base, &base
	for i := range tallies {
		t := &tallies[i]
		leftOut := t.unvalued
		if len(levels) > 0 {
			leftOut += t.unstarted
			price, total, net = t.move(price, exact.Fraction{}, false), t.move(total, t.gross.Total(), t.noGross), t.move(net, t.net.Total(), t.noNet)
		}
		if value := t.close.Total().Add(t.apart.Total()); t.open && value.Sign() > 0 {
			levels = append(levels, Level{
				first + calendar.Day(i), x.Methodology, *shown(price), shown(total), shown(net),
				value.Round(DollarPlaces), value.Div(*price).Round(LevelPlaces), t.constituents, leftOut, t.carried, x.currency,
			})
		}
	}
	return levels
}

// move returns the next level, with dividends reinvested at the close. A level that is not known stays so.
func (t *tally) move(level *exact.Fraction, dividends exact.Fraction, unknown bool) *exact.Fraction {
	switch {
	case level == nil || unknown:
		return nil
	case t.start.Total().Sign() == 0:
		return level
	}
	// Unrounded, a level would gain digits every day. It never becomes 0, which no divisor could follow.
	next := level.Mul(t.close.Total().Add(dividends)).Div(t.start.Total()).Round(carriedPlaces)
	return new(exact.Of(decimal.Max(next, decimal.New(1, -carriedPlaces))))
}

func shown(level *exact.Fraction) *decimal.Decimal {
	if level == nil {
		return nil
	}
	return new(level.Round(LevelPlaces))
}

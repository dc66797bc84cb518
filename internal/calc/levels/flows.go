package levels

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

const daysPlaces = 6

// A Flow is what a fund that tracks an index must trade in one security for one day's changes.
// The figures that want a price, a rate or a volume are nil, and Missing says which.
type Flow struct {
	Change
	PreviousIndexWeight *decimal.Decimal `json:"previous_index_weight"`
	IndexWeight         *decimal.Decimal `json:"index_weight"`
	// Value is the fund's size × the change of index weight, and Shares is that in whole shares. A sale is negative.
	Shares *decimal.Decimal `json:"shares"`
	Value  *decimal.Decimal `json:"value"`
	// DaysOfVolume is the size of the trade over the median daily volume.
	DaysOfVolume *decimal.Decimal `json:"days_of_volume"`
	Price        *decimal.Decimal `json:"price"`
	Currency     events.Currency  `json:"currency,omitzero"`
	PricedOn     calendar.Day     `json:"priced_on,omitzero"`
	Missing      Want             `json:"missing,omitzero"`
}

// A Turnover is the total of one index's flows on one day.
type Turnover struct {
	Effective   calendar.Day       `json:"effective"`
	Methodology events.Methodology `json:"methodology"`
	// Review is the review that comes into force on the day, if one does.
	Review calendar.Month `json:"review,omitzero"`
	// Purchases and Sales are equal, unless the index has no value before the day or after it.
	Purchases decimal.Decimal `json:"purchases"`
	Sales     decimal.Decimal `json:"sales"`
	Currency  events.Currency `json:"currency"`
	// OneWay is the part of the fund that is traded in each direction.
	OneWay decimal.Decimal `json:"one_way"`
	// Changes counts the securities that change. Others counts the rest of the members that have a value,
	// and OthersValue is the sum of their flows, which pay for the changes.
	Changes     int             `json:"changes"`
	Others      int             `json:"others"`
	OthersValue decimal.Decimal `json:"others_value"`
	// LeftOut counts the members that have no value, and so no flow.
	LeftOut int `json:"left_out"`
	// Forecast says that one of the changes has not been announced.
	Forecast bool `json:"forecast"`
}

// Flows returns what a fund of some size must trade on each day up to the one given, the largest trades of a day first.
// Without others, only the securities that change have rows, and the work does not grow with days × members.
func (x *Index) Flows(ctx context.Context, size decimal.Decimal, until calendar.Day, others bool) ([]Flow, []Turnover, []Gap, error) {
	f, agenda := x.newFund(exact.Of(size), until)
	var flows []Flow
	var totals []Turnover
	for _, day := range slices.Sorted(maps.Keys(agenda)) {
		if ctx.Err() != nil {
			return nil, nil, nil, ctx.Err()
		}
		r := f.rebalance(day, agenda[day])
		if len(r.trades) == 0 {
			continue
		}
		rows, total := f.changesOf(r)
		if others {
			rows = append(rows, f.othersOf(r, total)...)
		}
		slices.SortFunc(rows, largestFirst)
		flows, totals = append(flows, rows...), append(totals, total)
	}
	if len(totals) == 0 { // with nothing to trade, nothing is missed
		return nil, nil, nil, nil
	}
	return flows, totals, f.gaps.summary(x.Methodology), nil
}

// changesOf returns the flows of the securities that change, and the day's totals.
func (f *fund) changesOf(r *rebalancing) ([]Flow, Turnover) {
	f.noteCap(r.day, f.gaps)
	t := Turnover{Effective: r.day, Methodology: f.Methodology, Review: f.Reviews[r.day], Currency: f.currency, Changes: len(r.trades), Others: r.others, LeftOut: r.leftOut}
	rows := make([]Flow, len(r.trades))
	var values []*decimal.Decimal
	for i := range r.trades {
		rows[i] = f.flowOf(r, &r.trades[i])
		t.Forecast = t.Forecast || rows[i].Forecast
		if rows[i].Value != nil {
			values = append(values, rows[i].Value)
		}
	}
	t.OthersValue = f.traded(partOf(r.rest, r.before), partOf(r.rest, r.after)).Round(ratioPlaces)
	values = append(values, &t.OthersValue)
	roundToSum(values, f.traded(partOf(r.before, r.before), partOf(r.after, r.after)).Round(DollarPlaces))
	for _, value := range values {
		if value.IsPositive() {
			t.Purchases = t.Purchases.Add(*value)
		} else {
			t.Sales = t.Sales.Sub(*value)
		}
	}
	t.OneWay = exact.Of(decimal.Max(t.Purchases, t.Sales)).Div(f.size).Round(ratioPlaces)
	return rows, t
}

// othersOf returns the flows of the members that do not change, which add up as the total says.
func (f *fund) othersOf(r *rebalancing, total Turnover) []Flow {
	if r.before.Cmp(r.after) == 0 && r.leftOut == 0 {
		return nil
	}
	var rows []Flow
	var values []*decimal.Decimal
	for i := range f.positions {
		p := &f.positions[i]
		if p.changed == r.day || !p.held() || (p.at.valued && r.before.Cmp(r.after) == 0) {
			continue
		}
		row := f.flowOf(r, &trade{p.member, p})
		row.Forecast = total.Forecast
		rows = append(rows, row)
		if row.Value != nil {
			values = append(values, row.Value)
		}
	}
	roundToSum(values, total.OthersValue)
	return rows
}

// flowOf leaves the value with more places than cents, for [roundToSum].
func (f *fund) flowOf(r *rebalancing, t *trade) Flow {
	row, dealt := Flow{Change: f.changeOf(r.day, &t.before.holding, &t.after.holding), Missing: t.missing()}, t.dealt()
	if p := dealt.at; p.want == "" {
		row.Price, row.Currency, row.PricedOn = new(p.price.Round(ratioPlaces)), p.currency, p.day
	}
	if row.Missing != "" {
		return row
	}
	before, after := partOf(t.before.value, r.before), partOf(t.after.value, r.after)
	value := f.traded(before, after)
	shares := value.Div(dealt.at.converted())
	row.PreviousIndexWeight, row.IndexWeight = new(before.Round(ratioPlaces)), new(after.Round(ratioPlaces))
	row.Value, row.Shares = new(value.Round(ratioPlaces)), new(shares.Round(0))
	if volume := t.after.volumeOn(dealt.day); volume.Sign() > 0 {
		row.DaysOfVolume = new(shares.Div(volume).Round(daysPlaces).Abs())
	} else if value.Sign() != 0 {
		row.Missing = NoVolume
		f.gaps.note(NoVolume, string(row.Security), dealt.Today)
	}
	return row
}

// traded returns the value of a move from one index weight to another.
func (f *fund) traded(before, after exact.Fraction) exact.Fraction {
	return after.Sub(before).Mul(f.size)
}

func partOf(value, total exact.Fraction) exact.Fraction {
	if total.Sign() == 0 {
		return total
	}
	return value.Div(total)
}

// roundToSum rounds values to cents that add up to a sum, so that purchases equal sales.
// The odd cents go to the values that rounding moved furthest.
func roundToSum(values []*decimal.Decimal, sum decimal.Decimal) {
	type rounded struct {
		value *decimal.Decimal
		lost  int64 // in the last of ratioPlaces
	}
	all := make([]rounded, len(values))
	for i, value := range values {
		cents := value.Round(DollarPlaces)
		all[i] = rounded{value, value.Sub(cents).Shift(ratioPlaces).IntPart()}
		*value, sum = cents, sum.Sub(cents)
	}
	slices.SortStableFunc(all, func(a, b rounded) int { return cmp.Compare(b.lost, a.lost) * sum.Sign() })
	for _, r := range all[:min(int(sum.Shift(DollarPlaces).Abs().IntPart()), len(all))] {
		*r.value = r.value.Add(decimal.New(int64(sum.Sign()), -DollarPlaces))
	}
}

// largestFirst puts a flow whose value is not known after all the others.
func largestFirst(a, b Flow) int {
	size := func(f *Flow) decimal.Decimal {
		if f.Value == nil {
			return decimal.NewFromInt(-1)
		}
		return f.Value.Abs()
	}
	return cmp.Or(size(&b).Cmp(size(&a)), cmp.Compare(a.Security, b.Security))
}

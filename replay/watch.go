package replay

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A Concern is what a security is near to: the end of a lock-up, or the threshold of the rule with that code.
type Concern string

// The concerns.
const (
	NearHeadroom     Concern = "headroom"
	NearMinimumFloat Concern = "minimum-float"
	NearLockupExpiry Concern = "lockup-expiry"
)

// Margins say how close to a threshold a figure must be to be on the watch list.
type Margins struct {
	HeadroomMargin *events.Ratio `json:"headroom_margin,omitzero" jsonschema_description:"Watch a headroom this close to a threshold. Default: 5%."`
	FloatMargin    *events.Ratio `json:"float_margin,omitzero" jsonschema_description:"Watch a free float this close to the minimum. Default: 2%."`
}

func (m Margins) orDefaults() rules.Margins {
	return rules.Margins{
		Headroom: cmp.Or(m.HeadroomMargin, &events.Ratio{Decimal: decimal.New(5, -2)}).Decimal,
		Float:    cmp.Or(m.FloatMargin, &events.Ratio{Decimal: decimal.New(2, -2)}).Decimal,
	}
}

// A Watch is a security that is near a threshold.
type Watch struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Concern     Concern            `json:"concern"`
	// Value is the headroom, the float, or the locked part of the shares.
	Value     decimal.Decimal  `json:"value"`
	Threshold *decimal.Decimal `json:"threshold"`
	// Day is the day of the figure, or of the lock-up's expiry.
	Day  calendar.Day `json:"day"`
	Text string       `json:"text"`
	Name events.Text  `json:"name,omitzero"`

	// WeightAtStake is how far the weight moves if the rule acts. For a lock-up it is the most that the weight can rise.
	WeightAtStake decimal.Decimal `json:"weight_at_stake"`
	// ValueAtStake is that part of the index shares in US dollars at the latest close, or nil without a close or a rate.
	ValueAtStake *decimal.Decimal `json:"value_at_stake"`
	// SharesLeft is how many shares foreigners can buy, or the float can lose, before Value is below Threshold.
	// It is negative once Value is below.
	SharesLeft *decimal.Decimal `json:"shares_left"`

	// ForeignHeld is the foreign holding behind a headroom, and ForeignHeldOn the day for which it was reported.
	ForeignHeld   *decimal.Decimal `json:"foreign_held"`
	ForeignHeldOn calendar.Day     `json:"foreign_held_on,omitzero"`
	// ForeignTrigger is the foreign holding at which the headroom equals Threshold.
	ForeignTrigger *decimal.Decimal `json:"foreign_trigger"`
}

// A watcher gathers the thresholds that the methodologies report, and the lock-ups that end by a day.
type watcher struct {
	book    *projections.Book
	to      calendar.Day
	margins rules.Margins
	rows    []Watch
	listed  map[concernOf]bool
}

type concernOf struct {
	line
	rule events.RuleCode
}

func newWatcher(book *projections.Book, to calendar.Day, margins Margins) *watcher {
	return &watcher{book, to, margins.orDefaults(), []Watch{}, map[concernOf]bool{}}
}

// onFirstDay lists what a position is near to at the log's clock.
func (w *watcher) onFirstDay(p projections.Position, prospect *projections.Prospect, today calendar.Day) {
	if p.Status == rules.Delisted {
		return
	}
	for _, t := range prospect.NearThresholds(p, w.margins) {
		w.addThreshold(p, t, today)
	}
	for _, e := range prospect.Expiries(w.to) {
		w.add(p, today, Watch{
			Concern: NearLockupExpiry, Value: e.Stake, Day: e.Day, WeightAtStake: mostRise(p, e.Stake),
			Text: fmt.Sprintf("lock-up %s of %s ends", e.Lockup, e.Holder),
		})
	}
}

// mostRise is how far a weight can rise if a stake becomes free. The float counts only up to the foreign ownership limit.
// A security that is not a member counts too, because it may be added before the lock-up ends.
func mostRise(p projections.Position, stake decimal.Decimal) decimal.Decimal {
	if p.FreeFloat == nil {
		return decimal.Zero
	}
	room := cmp.Or(p.FOL, new(decimal.NewFromInt(1))).Sub(*p.FreeFloat)
	return decimal.Max(decimal.Min(stake, room), decimal.Zero)
}

// onLastDay adds the figures that have come near a threshold because a review has read today's facts.
func (w *watcher) onLastDay(p projections.Position, prospect *projections.Prospect) {
	for _, t := range prospect.NearThresholds(p, w.margins) {
		if t.Lags && !w.listed[concernOf{line{p.Security, p.Methodology}, t.Rule}] {
			w.addThreshold(p, t, w.to)
		}
	}
}

func (w *watcher) addThreshold(p projections.Position, t rules.Threshold, day calendar.Day) {
	w.listed[concernOf{line{p.Security, p.Methodology}, t.Rule}] = true
	side := [...]string{"under", "exactly", "just over"}[t.Value.Cmp(t.Level)+1]
	if t.Value.Sub(t.Level).GreaterThan(Margins{}.orDefaults().Headroom) {
		side = "over"
	}
	w.add(p, day, Watch{
		Concern: Concern(t.Rule), Value: t.Value, Threshold: &t.Level, Day: day, Text: side + " " + t.Name,
		WeightAtStake: t.AtStake, SharesLeft: t.SharesLeft, ForeignTrigger: t.Holding,
	})
}

// add completes a row with what is known of its security on a day.
func (w *watcher) add(p projections.Position, day calendar.Day, row Watch) {
	const ratioPlaces, centPlaces = 12, 2
	row.Security, row.Methodology, row.Name = p.Security, p.Methodology, p.Name
	security, _ := w.book.Facts(p.Security)
	if price, priced := security.PriceUSD(w.book.Market(), facts.InEffect(day)); priced {
		row.ValueAtStake = new(price.Mul(exact.Of(p.IndexShares)).Mul(exact.Of(row.WeightAtStake)).Round(centPlaces))
	}
	if reading, found := security.Reading(facts.InEffect(day)); found && row.ForeignTrigger != nil {
		row.ForeignHeld, row.ForeignHeldOn = new(reading.Held.Round(ratioPlaces)), reading.Effective
	}
	w.rows = append(w.rows, row)
}

// ranked puts the most dollars at stake first. Rows without a price follow, by the weight at stake, and ties go to the lower margin.
func (w *watcher) ranked() []Watch {
	unpriced := new(decimal.NewFromInt(-1))
	margin := func(row Watch) decimal.Decimal { return row.Value.Sub(*cmp.Or(row.Threshold, &row.Value)) }
	slices.SortStableFunc(w.rows, func(a, b Watch) int {
		return cmp.Or(
			cmp.Or(b.ValueAtStake, unpriced).Cmp(*cmp.Or(a.ValueAtStake, unpriced)),
			b.WeightAtStake.Cmp(a.WeightAtStake),
			margin(a).Cmp(margin(b)),
			cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Day, b.Day),
		)
	})
	return w.rows
}

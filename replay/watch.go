package replay

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A Concern is what a security is near to.
type Concern string

// The concerns.
const (
	NearHeadroom     Concern = "headroom"
	NearMinimumFloat Concern = "minimum-float"
	NearLockupExpiry Concern = "lockup-expiry"
)

// How near a threshold a figure must be to be watched. They choose what is shown, and decide no weight.
var (
	headroomMargin = decimal.New(5, -2)
	floatMargin    = decimal.New(2, -2)
)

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
}

// A watcher compares positions with the thresholds among the parameters. A methodology without one has no such concern.
type watcher struct {
	parameters events.Parameters
	to         calendar.Day
	rows       []Watch
	nearFloat  map[line]bool
}

func newWatcher(book *projections.Book, to calendar.Day) *watcher {
	w := &watcher{to: to, rows: []Watch{}, nearFloat: map[line]bool{}}
	if settings := book.Settings(); settings != nil {
		w.parameters = settings.Parameters
	}
	return w
}

func (w *watcher) threshold(m events.Methodology, name string, day calendar.Day) (decimal.Decimal, bool) {
	for _, v := range slices.Backward(w.parameters[events.ParameterName(string(m)+"."+name)]) {
		if v.From <= day {
			var ratio events.Ratio
			err := ratio.UnmarshalText([]byte(v.Value))
			return ratio.Decimal, err == nil
		}
	}
	return decimal.Zero, false
}

func (w *watcher) now(p projections.Position, prospect *projections.Prospect, today calendar.Day) {
	if p.Status == rules.Delisted {
		return
	}
	w.headroom(p, today)
	w.float(p, prospect, today)
	for _, e := range prospect.Expiries(w.to) {
		w.rows = append(w.rows, Watch{p.Security, p.Methodology, NearLockupExpiry, e.Stake, nil, e.Day,
			fmt.Sprintf("lock-up %s of %s ends", e.Lockup, e.Holder)})
	}
}

func (w *watcher) headroom(p projections.Position, day calendar.Day) {
	if p.Headroom == nil {
		return
	}
	add := func(threshold decimal.Decimal, purpose string) {
		w.rows = append(w.rows, Watch{p.Security, p.Methodology, NearHeadroom, *p.Headroom, &threshold, day,
			fmt.Sprintf("%s the headroom needed %s", side(*p.Headroom, threshold), purpose)})
	}
	toStay, tested := w.threshold(p.Methodology, "headroom_to_stay", day)
	toAdd, _ := w.threshold(p.Methodology, "headroom_to_add", day)
	switch member := p.Status == rules.Member; {
	case !tested:
	case member && p.Headroom.LessThan(toStay.Add(headroomMargin)):
		add(toStay, "to escape a cut")
	case p.Headroom.Sub(toAdd).Abs().GreaterThan(headroomMargin):
	case !member:
		add(toAdd, "for an addition")
	case p.Adjustment != nil && p.Adjustment.IsPositive():
		add(toAdd, "for a reversal")
	}
}

// float is asked again on the last day, since a member's float shows today's register only once a review has read it.
func (w *watcher) float(p projections.Position, prospect *projections.Prospect, day calendar.Day) {
	minimum, tested := w.threshold(p.Methodology, "minimum_float", day)
	if foreign, found := w.threshold(p.Methodology, "minimum_float_foreign", day); found && prospect.Incorporated() != "GB" {
		minimum = foreign
	}
	at := line{p.Security, p.Methodology}
	if !tested || p.FreeFloat == nil || p.Status == rules.Delisted || w.nearFloat[at] {
		return
	}
	if over := p.FreeFloat.Sub(minimum); over.Abs().LessThanOrEqual(floatMargin) || (over.IsNegative() && p.Status == rules.Member) {
		w.nearFloat[at] = true
		w.rows = append(w.rows, Watch{p.Security, p.Methodology, NearMinimumFloat, *p.FreeFloat, &minimum, day,
			side(*p.FreeFloat, minimum) + " the minimum float"})
	}
}

func side(value, threshold decimal.Decimal) string {
	return [...]string{"under", "exactly", "just over"}[value.Cmp(threshold)+1]
}

func (w *watcher) sorted() []Watch {
	slices.SortStableFunc(w.rows, func(a, b Watch) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.Day, b.Day))
	})
	return w.rows
}

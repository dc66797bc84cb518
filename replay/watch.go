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

// A Concern is what a security is near to: the end of a lock-up, or the threshold of the rule with that code.
type Concern string

// The concerns.
const (
	NearHeadroom     Concern = "headroom"
	NearMinimumFloat Concern = "minimum-float"
	NearLockupExpiry Concern = "lockup-expiry"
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

// A watcher gathers the thresholds that the methodologies report, and the lock-ups that end by a day.
type watcher struct {
	to     calendar.Day
	rows   []Watch
	listed map[concernOf]bool
}

type concernOf struct {
	line
	rule events.RuleCode
}

func newWatcher(to calendar.Day) *watcher {
	return &watcher{to: to, rows: []Watch{}, listed: map[concernOf]bool{}}
}

// onFirstDay lists what a position is near to at the log's clock.
func (w *watcher) onFirstDay(p projections.Position, prospect *projections.Prospect, today calendar.Day) {
	if p.Status == rules.Delisted {
		return
	}
	for _, t := range prospect.NearThresholds(p) {
		w.add(p, t, today)
	}
	for _, e := range prospect.Expiries(w.to) {
		w.rows = append(w.rows, Watch{p.Security, p.Methodology, NearLockupExpiry, e.Stake, nil, e.Day,
			fmt.Sprintf("lock-up %s of %s ends", e.Lockup, e.Holder)})
	}
}

// onLastDay adds the figures that have come near a threshold because a review has read today's facts.
func (w *watcher) onLastDay(p projections.Position, prospect *projections.Prospect) {
	for _, t := range prospect.NearThresholds(p) {
		if t.Lags && !w.listed[concernOf{line{p.Security, p.Methodology}, t.Rule}] {
			w.add(p, t, w.to)
		}
	}
}

func (w *watcher) add(p projections.Position, t rules.Threshold, day calendar.Day) {
	w.listed[concernOf{line{p.Security, p.Methodology}, t.Rule}] = true
	w.rows = append(w.rows, Watch{p.Security, p.Methodology, Concern(t.Rule), t.Value, &t.Level, day, side(t.Value, t.Level) + " " + t.Name})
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

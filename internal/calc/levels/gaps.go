package levels

import (
	"cmp"
	"slices"
	"sort"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Want is a kind of fact that an index needed and did not have.
type Want string

// The wants.
const (
	NoPrice        Want = "no-price"
	NoRate         Want = "no-rate"
	CarriedPrice   Want = "carried-price"
	Suspended      Want = "suspended"
	CarriedRate    Want = "carried-rate"
	NoStart        Want = "no-start"
	NoExPrice      Want = "no-ex-price"
	NoDividendRate Want = "no-dividend-rate"
	NoTax          Want = "no-withholding-tax"
	Unplaced       Want = "unplaced"
	Unclassified   Want = "unclassified"
	CapTooLow      Want = "cap-too-low"
	NoVolume       Want = "no-volume"
)

var consequences = map[Want]string{
	NoPrice:      "it has no close, so it is left out; send price.closed",
	NoRate:       "it has no rate, so what is priced in it is left out; send fx.fixed",
	CarriedPrice: "its market was open but it has no close, so an earlier one is used; send price.closed unless it did not trade",
	Suspended:    "dealing is suspended, so it stays at its last close until it trades again or is deleted",
	CarriedRate:  "it has no rate for the day, so an earlier one is used; send fx.fixed",
	NoStart:      "it had no price or rate the day before, so it joins at its close and is not in the day's return",
	NoExPrice: "a corporate action cannot be valued or leaves no price, so it is left out until it has a later close; " +
		"check the action's amount, its currency's rate and any child's price",
	NoDividendRate: "a dividend is paid in it but it has no rate, so there is no total or net return from then on; send fx.fixed",
	NoTax: "no tax rate is known for a dividend, so there is no net return from then on; " +
		"send withholding.changed, effective by the ex-date, with rate 0 if nothing is withheld",
	Unplaced:     "its region, market or segment is not known, so it is left out of this part of the index",
	Unclassified: "its ICB code is not known, so it is left out of this part of the index; send security.changed with its classification",
	CapTooLow:    "too few companies have a value to meet this cap, so they are given equal weights; choose a higher cap",
	NoVolume:     "it has no median volume above 0, so its days of volume are not known; send price.closed with volume",
}

// A Gap is a run of days on which the same fact was wanting.
type Gap struct {
	Methodology events.Methodology `json:"methodology"`
	Want        Want               `json:"want"`
	// Subject is a security, a currency, the country of a tax, or a cap.
	Subject string       `json:"subject"`
	From    calendar.Day `json:"from"`
	To      calendar.Day `json:"to"`
	// Text says what follows from it, and the way out.
	Text string `json:"text"`
}

// String writes the gap as one sentence.
func (g Gap) String() string {
	days := " on " + g.From.String()
	if g.To != g.From {
		days = " from " + g.From.String() + " to " + g.To.String()
	}
	return g.Subject + " under " + string(g.Methodology) + days + ": " + g.Text
}

type gapKey struct {
	want    Want
	subject string
}

// A run is weekdays in a row.
type run struct{ from, to calendar.Day }

// gaps collects runs. A currency's days come once for each of its securities, so they come in any order.
// Nil gaps collect nothing.
type gaps map[gapKey][]run

func (g gaps) note(want Want, subject string, day calendar.Day) {
	if g == nil {
		return
	}
	key := gapKey{want, subject}
	runs := g[key]
	i := sort.Search(len(runs), func(i int) bool { return runs[i].from > day })
	if i > 0 && runs[i-1].to >= weekdayBefore(day) {
		i--
		runs[i].to = max(runs[i].to, day)
	} else {
		runs = slices.Insert(runs, i, run{day, day})
	}
	if i+1 < len(runs) && runs[i].to >= weekdayBefore(runs[i+1].from) {
		runs[i].to = runs[i+1].to
		runs = slices.Delete(runs, i+1, i+2)
	}
	g[key] = runs
}

// merge adds other gaps.
func (g gaps) merge(other gaps) {
	for key, runs := range other {
		if g[key] == nil {
			g[key] = runs
			continue
		}
		for _, r := range runs {
			for day := r.from; day <= r.to; day++ {
				if day.IsWeekday() {
					g.note(key.want, key.subject, day)
				}
			}
		}
	}
}

// summary returns one gap for each missing fact, from the first day on which it was wanted to the last.
func (g gaps) summary(methodology events.Methodology) []Gap {
	for key, runs := range g {
		g[key] = []run{{runs[0].from, runs[len(runs)-1].to}}
	}
	return g.list(methodology, 0, calendar.Forever)
}

// list returns the gaps from one day to another, in order of their first days.
// What only a return needs is no gap on the first day.
func (g gaps) list(methodology events.Methodology, first, last calendar.Day) []Gap {
	var list []Gap
	for key, runs := range g {
		from := first
		if key.want == NoStart || key.want == NoDividendRate || key.want == NoTax {
			from++
		}
		for _, r := range runs {
			if r.to >= from && r.from <= last {
				list = append(list, Gap{methodology, key.want, key.subject, max(r.from, from), min(r.to, last), consequences[key.want]})
			}
		}
	}
	slices.SortFunc(list, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Want, b.Want), cmp.Compare(a.Subject, b.Subject))
	})
	return list
}

func weekdayBefore(day calendar.Day) calendar.Day {
	for day--; !day.IsWeekday(); {
		day--
	}
	return day
}

package filings

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/internal/importer"
)

// A history turns filings into events in the order in which they were filed, and remembers what later ones depend on.
type history struct {
	*Importer
	events     []*event
	written    map[string]bool // by id
	series     map[seriesKey][]filed
	securities map[events.SecurityID]*security
	// stakes are the latest that each company has reported, by the security held and then by the holder.
	stakes map[events.SecurityID]map[names.Key]reportedStake
	// lastReport is each company's latest report. The stakes in its earlier ones are out of date.
	lastReport map[string]*filing
}

// A seriesKey joins the filings of which one can amend another.
type seriesKey struct {
	issuer, form string
	holder       events.HolderID
}

type filed struct {
	*filing
	events []*event
}

type security struct {
	registered bool
	reported   calendar.Day // the day of its latest register
	lines      map[names.Key]events.Holding
	lockups    []events.Lockup
	holders    map[string]events.HolderID // by each name and CIK of a filer
}

type reportedStake struct {
	by     *filing
	shares events.Shares
}

func newHistory(im *Importer) *history {
	return &history{
		Importer: im, written: map[string]bool{}, series: map[seriesKey][]filed{}, securities: map[events.SecurityID]*security{},
		stakes: map[events.SecurityID]map[names.Key]reportedStake{}, lastReport: map[string]*filing{},
	}
}

func (h *history) security(id events.SecurityID) *security {
	if h.securities[id] == nil {
		h.securities[id] = &security{registered: h.options.Registered[id], holders: map[string]events.HolderID{}}
	}
	return h.securities[id]
}

// add takes all of a filing's events or, if the processor would refuse one, none.
func (h *history) add(f *filing) error {
	if len(f.classes) == 0 {
		return nil
	}
	b := &batch{Importer: h.Importer, filing: f, origin: f.file}
	key := seriesKey{issuer: f.issuer.id(), form: strings.TrimSuffix(f.form, "/A")}
	for _, c := range f.classes {
		if c.holding != nil {
			key.holder = h.holderOf(f, c)
			b.holding(c.subject, f.effective, *c.holding, key.holder)
		} else {
			h.addIssue(b, c)
		}
	}
	stakes := h.addStakes(b)
	if b.err != nil {
		return b.err
	}
	if slices.ContainsFunc(b.events, func(e *event) bool { return !h.written[e.id] && e.kind != registrationType }) {
		h.replaceOriginal(b, key)
		h.series[key] = append(h.series[key], filed{f, b.events})
	}
	h.remember(f, key.holder, stakes)
	for _, e := range b.events {
		if !h.written[e.id] {
			h.written[e.id] = true
			h.events = append(h.events, e)
		}
	}
	return nil
}

// holderOf keeps one line for filers who have filed together, however their next form orders or spells them.
func (h *history) holderOf(f *filing, c class) events.HolderID {
	for _, filer := range f.filers {
		earlier := h.security(c.subject).holders[filer]
		if earlier == "" {
			continue
		}
		if earlier != c.holding.Holder {
			f.say(importer.Assumed, "%.80s continues the holding of %.80s, as their filings have a person in common", c.holding.Holder, earlier)
		}
		return earlier
	}
	return c.holding.Holder
}

// addIssue adds what a company says of its own shares.
func (h *history) addIssue(b *batch, c class) {
	f, s := b.filing, h.security(c.subject)
	if h.options.Register && !s.registered {
		b.registration(c)
	}
	if c.register == nil {
		b.add(c.subject, f.effective, &events.SharesChanged{Shares: c.shares})
		return
	}
	b.register(c)
	if c.limit != nil {
		b.add(c.subject, f.effective, &events.FOLChanged{Limit: c.limit})
	}
	if c.foreign != nil {
		b.add(c.subject, f.effective, &events.ForeignHoldingReported{Held: c.foreign})
	}
	locked := map[events.LockupID]bool{}
	for _, lockup := range lockupsOf(c) {
		locked[lockup.ID] = true
		b.add(c.subject, f.effective, &events.LockupStarted{Lockup: lockup})
	}
	for _, lockup := range s.lockups {
		if !locked[lockup.ID] {
			b.add(c.subject, f.effective, &events.LockupExpired{Lockup: lockup.ID})
		}
	}
	// A register replaces every line, so the stakes that other companies have reported in the past year are said again.
	lines, stakes := linesByName(c), h.stakes[c.subject]
	for _, holder := range slices.Sorted(maps.Keys(stakes)) {
		if stake := stakes[holder]; h.lastReport[stake.by.issuer.id()] == stake.by && stake.by.effective > f.effective.AddMonths(-12) {
			b.stake(c.subject, max(f.effective, stake.by.effective), stake, lines)
		}
	}
}

// lockupsOf gives each holder one lock-up, with an id that the next pattern will use again.
func lockupsOf(c class) (lockups []events.Lockup) {
	places := map[events.HolderID]int{}
	for _, lockup := range c.lockups {
		if i, listed := places[lockup.Holder]; listed {
			lockups[i].Shares += lockup.Shares
			continue
		}
		places[lockup.Holder] = len(lockups)
		lockup.ID = events.LockupID(fmt.Sprintf("Locked in: %.60s %.8s", lockup.Holder, digest([]byte(lockup.Holder))))
		lockups = append(lockups, lockup)
	}
	return lockups
}

func linesByName(c class) map[names.Key]events.Holding {
	lines := make(map[names.Key]events.Holding, len(c.register))
	for _, l := range c.register {
		lines[nameKey(l.Holder)] = l.Holding
	}
	return lines
}

// addStakes adds the filer's stakes in the companies that the user has listed, and returns them.
func (h *history) addStakes(b *batch) map[events.SecurityID]events.Shares {
	f, stakes := b.filing, map[events.SecurityID]events.Shares{}
	if h.options.Companies == nil {
		if len(f.stakes) > 0 {
			f.say(importer.Skipped, "the filer's stakes in other companies, which are named but have no code (--companies FILE reads them)")
		}
		return nil
	}
	var unknown []string
	for _, s := range f.stakes {
		if id := h.options.Companies.Find(s.company); id != "" {
			stakes[id] += s.shares
		} else {
			unknown = append(unknown, s.company)
		}
	}
	if len(unknown) > 0 {
		f.say(importer.Skipped, "%d of %d stakes, whose names fit no one security of --companies: %s", len(unknown), len(f.stakes), firstFew(unknown, len(unknown)))
	}
	for _, id := range slices.Sorted(maps.Keys(stakes)) {
		held := h.security(id)
		b.stake(id, max(f.effective, held.reported), reportedStake{f, stakes[id]}, held.lines)
	}
	return stakes
}

// replaceOriginal retracts what the filing that an amendment corrects has said.
func (h *history) replaceOriginal(b *batch, key seriesKey) {
	f, series := b.filing, h.series[key]
	if !f.correction {
		return
	}
	i := slices.IndexFunc(series, func(earlier filed) bool {
		return earlier.effective == f.effective && (f.originalDay == 0 || calendar.DayOf(earlier.filed) == f.originalDay || earlier.originalDay == f.originalDay)
	})
	if i < 0 {
		i = slices.IndexFunc(series, func(earlier filed) bool { return calendar.DayOf(earlier.filed) == f.originalDay })
	}
	if i < 0 {
		return
	}
	original, kept := series[i], map[string]bool{}
	h.series[key] = slices.Delete(series, i, i+1)
	for _, e := range b.events {
		kept[e.id] = true
	}
	f.say(importer.Assumed, "it replaces %s", original.file)
	for _, e := range original.events {
		if !kept[e.id] && e.kind != registrationType && e.kind != retractionType {
			b.add("", 0, &events.EventRetracted{Source: h.options.Source, ID: e.id})
		}
	}
}

func (h *history) remember(f *filing, holder events.HolderID, stakes map[events.SecurityID]events.Shares) {
	for _, c := range f.classes {
		s := h.security(c.subject)
		s.registered = s.registered || c.holding == nil
		for _, filer := range f.filers {
			if filer != "" {
				s.holders[filer] = cmp.Or(s.holders[filer], holder)
			}
		}
		if c.register != nil && f.effective >= s.reported {
			s.reported, s.lines, s.lockups = f.effective, linesByName(c), lockupsOf(c)
			h.lastReport[f.issuer.id()] = f
		}
	}
	for id, shares := range stakes {
		if h.stakes[id] == nil {
			h.stakes[id] = map[names.Key]reportedStake{}
		}
		h.stakes[id][nameKey(f.issuer.name)] = reportedStake{f, shares}
	}
}

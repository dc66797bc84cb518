package snapshot

import (
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/projections"
)

// rankings are those that the log's reviews have made, and those that a forecast would add.
type rankings struct {
	Made []ranks.Ranking
	// Foreseen are all that follow the record After, until the end of the day Until, if nothing more is learned.
	Foreseen []ranks.Ranking
	After    events.Seq
	Until    calendar.Day
	// Learned is the last record that did more than move the clock. A forecast from there or later still holds.
	Learned events.Seq
}

// holdAt reports whether Foreseen has the rankings that follow a record, up to a day. The index must have reached that record.
func (r rankings) holdAt(last events.Seq, day calendar.Day) bool {
	return r.Learned <= r.After && r.After <= last && r.Until >= day
}

// teaches reports whether a record can change a forecast.
func teaches(record *events.Record) bool {
	if record.Kind == events.RecordAccepted {
		_, ticks := record.Event.Data.(*events.ClockAdvanced)
		return !ticks
	}
	return record.Kind != events.RecordTick && record.Kind != events.RecordRejected
}

// outlookMonths covers the six months for which an explanation looks ahead.
const outlookMonths = 7

// Rankings returns those that the log's reviews had made by an instant. Call it once [Source.Related] has succeeded.
func (s *Source) Rankings(by time.Time) (made []ranks.Ranking, ok bool) {
	gen := s.cache.current()
	if gen == nil {
		return nil, false
	}
	made = s.cache.rankingsOf(gen).Made
	if later := slices.IndexFunc(made, func(r ranks.Ranking) bool { return r.At.After(by) }); later >= 0 {
		made = made[:later]
	}
	return made, true
}

// Foreseen returns at least the rankings that a forecast makes from the source's end through a day.
// It calls forecast for them, unless they are cached.
func (s *Source) Foreseen(day calendar.Day, forecast func(calendar.Day) ([]ranks.Ranking, error)) ([]ranks.Ranking, error) {
	gen, head, _ := s.indexed()
	until := calendar.DayOf(head.Recorded).AddMonths(outlookMonths)
	if gen == nil || day > until {
		return forecast(day)
	}
	if kept := s.cache.rankingsOf(gen); kept.holdAt(head.Seq, day) {
		return kept.Foreseen, nil
	}
	foreseen, err := forecast(day + 1) // other exchanges may be a day ahead
	if err == nil {
		s.cache.keepForeseen(gen, head.Seq, day+1, foreseen)
	}
	return foreseen, err
}

func (c *Cache) rankingsOf(gen *generation) rankings {
	c.mu.Lock()
	defer c.mu.Unlock()
	return gen.rankings
}

// keepMade takes the rankings of a commit.
func (c *Cache) keepMade(gen *generation, made []ranks.Ranking, records []*events.Record) {
	c.mu.Lock()
	defer c.mu.Unlock()
	gen.rankings.Made = append(gen.rankings.Made, made...)
	for _, record := range slices.Backward(records) {
		if teaches(record) {
			gen.rankings.Learned = record.Seq
			break
		}
	}
}

func (c *Cache) keepForeseen(gen *generation, after events.Seq, until calendar.Day, foreseen []ranks.Ranking) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if r := &gen.rankings; after >= r.After {
		r.Foreseen, r.After, r.Until = foreseen, after, until
	}
}

// foresee runs a book that is no longer needed on, so that questions to the stopped folder find the coming rankings.
func (c *Cache) foresee(book *projections.Book, gen *generation) {
	until := calendar.DayOf(book.Clock()).AddMonths(outlookMonths)
	if kept := c.rankingsOf(gen); (kept.After == c.last && kept.Until >= until) || !book.MayRankBy(until) {
		return
	}
	for book.Clock().Before((until + 2).UTC()) { // a week at a time, so that few notices are in memory
		book.Apply(&events.Record{Kind: events.RecordTick, Recorded: book.Clock().AddDate(0, 0, 7)})
	}
	last := c.last
	c.keepForeseen(gen, last, until, c.ranked)
	c.ranked = nil
	c.jobs <- func() error {
		snapshots := c.snapshotsOf(gen)
		if len(snapshots) == 0 || snapshots[len(snapshots)-1].Seq != last {
			return nil // the last snapshot could not be taken
		}
		return c.writeManifest(gen, snapshots)
	}
}

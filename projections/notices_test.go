package projections_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A story feeds one London security's events to a log under the wall clock.
type story struct {
	t    *testing.T
	log  *scenario.MemoryLog
	sent int
	last projections.Effect
}

func at(t *testing.T, day string) time.Time {
	t.Helper()
	instant, err := time.Parse(time.RFC3339, day+"T09:00:00Z")
	if err != nil {
		t.Fatal(err)
	}
	return instant
}

// newStory starts with event 1, which registers a member with a float of 60% and an FOL of 49%.
func newStory(t *testing.T) *story {
	t.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		t.Fatal(err)
	}
	s := &story{t: t, log: scenario.NewMemoryLog(settings, ingest.WallClock)}
	s.send("2024-01-02", "security.registered", `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"free_float":0.6,"fol":0.49`).
		gives("effective 2024-01-02 0→0.49 announced 2024-01-02 [opening-weight] [1]")
	return s
}

func (s *story) send(day, typ, data string) *story {
	s.t.Helper()
	subject := "A"
	if typ == "calendar.changed" {
		subject = "XLON"
	}
	s.sent++
	text := fmt.Sprintf(`{"source":"s","id":"%d","type":%q,"subject":%q,"time":"%sT09:00:00Z","data":{%s}}`, s.sent, typ, subject, day, data)
	var record *events.Record
	if record, s.last = s.log.Offer(ingest.Decode([]byte(text)), at(s.t, day)); record.Rejection != nil {
		s.t.Fatal(record.Rejection)
	}
	return s
}

func (s *story) tick(day string) *story {
	s.last = s.log.Append(&events.Record{Kind: events.RecordTick, Recorded: at(s.t, day)})
	return s
}

func (s *story) resume(day string) {
	s.log.Append(&events.Record{Kind: events.RecordResumed, Recorded: s.log.Book.Clock(), Returned: at(s.t, day)})
}

func (s *story) gives(want ...string) {
	s.t.Helper()
	var got []string
	for _, n := range s.last.Notices {
		if err := replay.Seal(&n, s.log.Records.Record); err != nil {
			s.t.Fatal(err)
		}
		d, causes := n.Data, []string{}
		for _, cause := range d.Causes {
			causes = append(causes, cause.ID)
		}
		line := fmt.Sprintf("%s %s %s→%s announced %s %s %s", n.Type, d.Effective, d.Previous, d.Weight, d.Announced, d.Reasons, causes)
		if moved := max(d.MovedFrom, d.MovedTo); moved != 0 {
			line += " moved " + moved.String()
		}
		if d.Provisional {
			line += " provisional"
		}
		if line, isWeight := strings.CutPrefix(line, "weight."); isWeight {
			got = append(got, line)
		}
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAReviewIsAnnouncedAmendedAndPutInForce(t *testing.T) {
	s := newStory(t)
	s.send("2024-01-10", "fol.changed", `"limit":0.74`).gives()
	s.tick("2024-03-01").gives()
	s.tick("2024-03-02").gives("scheduled 2024-03-18 0.49→0.6 announced 2024-03-01 [fol-increase] [2]")
	s.send("2024-03-04", "fol.changed", `"limit":0.55`).gives("amended 2024-03-18 0.49→0.55 announced 2024-03-04 [fol-increase] [2 3]")
	s.tick("2024-03-18").gives("effective 2024-03-18 0.49→0.55 announced 2024-03-04 [fol-increase] [2 3]")
}

func TestAChangeThatLandsFirstAmendsWhatTheReviewStartsFrom(t *testing.T) {
	s := newStory(t)
	s.send("2024-01-10", "float.reported", `"free_float":0.3`)
	s.tick("2024-03-02").gives("scheduled 2024-03-18 0.49→0.3 announced 2024-03-01 [float-update] [2]")
	s.send("2024-03-04", "fol.changed", `"limit":0.4`).gives(
		"scheduled 2024-03-07 0.49→0.4 announced 2024-03-04 [fol-decrease] [3]",
		"amended 2024-03-18 0.4→0.3 announced 2024-03-01 [float-update] [2]",
	)
	s.send("2024-03-05", "warning.issued", "").gives("cancelled 2024-03-18 0.4→0.3 announced 2024-03-01 [warning-after-cut-off] [4]")
	s.send("2024-03-06", "event.retracted", `"source":"s","id":"3"`).gives("cancelled 2024-03-07 0.49→0.4 announced 2024-03-04 [retraction] [5]")
}

func TestAClosureMovesAScheduledChange(t *testing.T) {
	s := newStory(t)
	s.send("2024-01-15", "fol.changed", `"limit":0.4`)
	s.send("2024-01-15", "calendar.changed", `"closed":["2024-02-20"]`).gives()
	s.send("2024-01-16", "calendar.changed", `"closed":["2024-01-17"]`).gives(
		"cancelled 2024-01-18 0.49→0.4 announced 2024-01-15 [calendar-change] [4] moved 2024-01-19",
		"amended 2024-01-19 0.49→0.4 announced 2024-01-15 [fol-decrease] [2 4] moved 2024-01-18",
	)
	// Back on the 18th it would come with one day's notice.
	s.send("2024-01-17", "event.retracted", `"source":"s","id":"4"`).gives()
}

func TestWhatArrivedInAnOutageGetsItsNoticeFromTheReturn(t *testing.T) {
	s := newStory(t)
	s.resume("2024-01-22")
	s.send("2024-01-15", "fol.changed", `"limit":0.4`).gives("scheduled 2024-01-25 0.49→0.4 announced 2024-01-22 [fol-decrease] [2]")
}

func TestAnOutageMissesNoCutOffAndMakesAReviewLandLate(t *testing.T) {
	s := newStory(t)
	s.resume("2024-03-19")
	s.send("2024-01-31", "float.reported", `"free_float":0.3`).gives()
	s.tick("2024-03-19").gives("scheduled 2024-03-22 0.49→0.3 announced 2024-03-19 [float-update] [2]")
}

func TestADayPastTheCalendarsEndIsProvisional(t *testing.T) {
	newStory(t).send("2024-01-15", "security.delisted", `"effective":"2040-01-02"`).
		gives("scheduled 2040-01-02 0.49→0 announced 2024-01-15 [delisting] [2] provisional")
}

func TestAnInconsistentRegisterIsToldAndMovesNothing(t *testing.T) {
	s := newStory(t)
	s.send("2024-01-10", "holding.changed", `"holder":"a","category":"government","shares":1001`)
	s.tick("2024-03-20").gives()
	if w := s.last.Warnings; len(w) != 1 || !strings.Contains(w[0].Text, "1001 shares, more than the 1000 in issue") {
		t.Errorf("warnings: %v", w)
	}
	if p := s.log.Book.Positions("A")[0]; !slices.Contains(p.Flags, "inconsistent-register") || p.FreeFloat.String() != "0.6" {
		t.Errorf("position: %+v", p)
	}
}

func TestNewParametersGovernOnlyWhatIsDecidedAfterThem(t *testing.T) {
	s := newStory(t)
	s.send("2024-01-10", "foreign_holding.reported", `"held":0.48`)
	s.tick("2024-03-02")
	settings, err := projections.NewSettings(events.Parameters{"ftse-uk.headroom_step": {{Value: "5%"}}})
	if err != nil {
		t.Fatal(err)
	}
	s.log.Append(&events.Record{Kind: events.RecordConfigured, Recorded: s.log.Book.Clock(), Settings: settings})
	s.tick("2024-06-10").gives(
		"effective 2024-03-18 0.49→0.39 announced 2024-03-01 [headroom-cut] [1 2]",
		"scheduled 2024-06-24 0.39→0.34 announced 2024-06-07 [headroom-cut] [1 2]",
	)
	if flags := s.log.Book.Positions("A")[0].Flags; !slices.Contains(flags, "promotion-barred") {
		t.Errorf("an adjusted member has flags %v", flags)
	}
}

package importer

import (
	"testing"
	"time"
)

func TestARowIsStampedWhenItsFactCouldFirstBeKnown(t *testing.T) {
	inMumbai := as(Floats, today)
	inMumbai.Flags.Zone = "Asia/Kolkata"
	for _, c := range []struct {
		options    Options
		file, want string
	}{
		{as(Prices, today), "security,close,currency\nA,1,USD", "2024-03-18T20:00:00Z"}, // 16:00 in New York, in summer time
		{as(Prices, "date=2024-01-18"), "security,close,currency\nA,1,USD", "2024-01-18T21:00:00Z"},
		{as(Prices, today, "calendar=XLON"), "security,close,currency\nA,1,USD", "2024-03-18T16:35:00Z"},
		{as(Foreign, today, "calendar=XTAI"), "security,limit\nA,49%", "2024-03-18T05:30:00Z"},
		{as(Register, today, "calendar=XTAI"), "security,holder,shares\nA,B,1", "2024-03-18T06:00:00Z"},
		{inMumbai, "security,free_float\nA,49%", "2024-03-18T10:00:00Z"},
		{as(FX, today), "currency,usd\nGBP,1.25", "2024-03-18T16:00:00Z"},
		{as(Splits, "calendar=XTKS"), "security,ex date,ratio\nA,2024-03-18,2:1", "2024-03-17T15:00:00Z"}, // as the ex-date begins
		{as(Splits, "calendar=XTKS"), "security,announced,ex date,ratio\nA,2024-03-01,2024-03-18,2:1", "2024-03-01T06:30:00Z"},
		{as(Prices, today), "security,time,close,currency\nA,2024-03-18T21:07:00Z,1,USD", "2024-03-18T21:07:00Z"},
	} {
		if r := run(t, c.options, c.file); len(r.events) != 1 || r.events[0].Time.Format(time.RFC3339) != c.want {
			t.Errorf("%q: got %v, want the time %s; told %s", c.file, r.lines, c.want, r.told)
		}
	}
}

func TestNoRowIsStampedLaterThanNowAndTheClockChangesNoID(t *testing.T) {
	const file = "security,limit\nA,49%"
	options := as(Foreign, today, "calendar=XTAI")
	later := run(t, options, file).events[0]
	options.Now = time.Date(2024, time.March, 18, 1, 0, 0, 0, time.UTC)
	if morning := run(t, options, file).events[0]; !morning.Time.Equal(options.Now) || morning.ID != later.ID || morning.Effective != later.Effective {
		t.Errorf("in the morning: %+v; later: %+v", morning, later)
	}
}

func TestOneDaysClosesGoOutFromEastToWest(t *testing.T) {
	if r := run(t, as(Prices, today), "security,close,currency\nA,1,USD\nB,2,JPY\nC,3,GBX"); r.figures() != "2 3 1" {
		t.Errorf("got %v", r.facts())
	}
}

func TestDatesInOtherErasAndAsEpochTimes(t *testing.T) {
	for _, date := range []string{"1710720000", "1710700200000", "113/03/18", "R6.3.18", "18/03/2567", "令和6年3月18日", "2024-03-17T18:30:00Z"} {
		if r := run(t, as(Prices, "security=A", "currency=INR"), "date,close\n"+date+",1"); len(r.events) != 1 || r.events[0].Effective.String() != "2024-03-18" {
			t.Errorf("%s: got %v; told %s", date, r.lines, r.told)
		}
	}
}

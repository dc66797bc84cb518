package calendar

import (
	"os"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

func builtInCalendar(t *testing.T, name Name) *Calendar {
	t.Helper()
	c, err := New(name, BuiltIn()[name])
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestBuiltInCalendarsMatchThePublishedClosures(t *testing.T) {
	for name, last := range map[Name]string{"XLON": "2023-09-12", "XMOS": "2024-12-30", "XNYS": "2023-01-13", "XTKS": "2026-12-30"} {
		t.Run(string(name), func(t *testing.T) {
			text, err := os.ReadFile(publicdata.Path(t, "calendars/"+string(name)+".closed.txt"))
			if err != nil {
				t.Fatal(err)
			}
			closed, c := days(string(text)), builtInCalendar(t, name)
			for d := MustDay("2010-01-01"); d <= MustDay(last); d++ {
				if d.IsWeekday() && c.IsBusinessDay(d) == slices.Contains(closed, d) {
					t.Errorf("%s: business day is %t", d, c.IsBusinessDay(d))
				}
			}
		})
	}
}

func TestHolidaysByRuleAndSpecialClosures(t *testing.T) {
	for name, want := range map[Name]struct{ closed, open string }{
		"XLON": {"2024-03-29 2024-04-01 2021-12-27 2021-12-28 2022-09-19 2012-06-05 2026-12-28", "2012-05-28 2020-05-04 2024-12-24"},
		"XNYS": {"2024-06-19 2025-01-09 2026-07-03 2027-12-24 2023-01-02", "2021-12-31 2021-06-18 2024-10-14"},
		"XTKS": {
			"2009-01-02 2009-03-20 2009-04-29 2009-05-06 2009-09-21 2009-09-22 2009-09-23 2009-12-23 2009-12-31 2008-05-06 2019-04-30 2026-12-31 2027-03-22",
			"2009-03-31 2009-04-30 2009-08-11 2009-02-23 2003-05-06 2019-12-23 2021-10-11",
		},
		"XMOS": {"2024-01-02 2024-11-04 2020-02-24 2022-03-07 2024-04-28 2025-06-12", "2024-04-27 2024-11-02 2024-12-28 2012-03-11 2023-11-06 2024-01-03"},
	} {
		c := builtInCalendar(t, name)
		for _, d := range days(want.closed + " " + want.open) {
			if open := slices.Contains(days(want.open), d); c.IsBusinessDay(d) != open {
				t.Errorf("%s %s: want business day %t", name, d, open)
			}
		}
	}
}

func BenchmarkBuildingTheCalendars(b *testing.B) {
	for b.Loop() {
		london()
		moscow()
		newYork()
		tokyo()
	}
}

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
	for name, last := range map[Name]string{
		"XLON": "2023-09-12", "XMOS": "2024-12-30", "XNYS": "2023-01-13", "XTKS": "2026-12-30", "XTAI": "2034-12-31",
		"XKRX": "2026-12-31", "XHKG": "2025-09-05", "XSHG": "2026-12-31", "XBOM": "2026-12-31", "XIDX": "2026-12-31",
	} {
		t.Run(string(name), func(t *testing.T) {
			text, err := os.ReadFile(publicdata.Path(t, "calendars/"+string(name)+".closed.txt"))
			if err != nil {
				t.Fatal(err)
			}
			closed, c := days(string(text)), builtInCalendar(t, name)
			for d := MustDay("2010-01-01"); d <= MustDay(last); d++ {
				// The list lacks the closure of Moscow's share market.
				shut := name == "XMOS" && d >= MustDay("2022-02-28") && d <= MustDay("2022-03-23")
				if d.IsWeekday() && c.IsBusinessDay(d) == (shut || slices.Contains(closed, d)) {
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
		"XMOS": {"2024-01-02 2024-11-04 2020-02-24 2022-03-07 2024-04-28 2025-06-12 2022-02-28 2022-03-23", "2024-04-27 2024-11-02 2024-12-28 2012-03-11 2023-11-06 2024-01-03 2022-02-25 2022-03-24"},
		"XTAI": {"2024-02-08 2024-07-24 2027-02-05", "2024-02-15"},
		"XKRX": {"2024-09-17 2024-12-31", "2024-09-19"},
		"XHKG": {"2024-02-12 2025-07-01", "2024-02-14"},
		"XSHG": {"2024-10-07", "2024-10-08"},
		"XBOM": {"2023-08-15 2024-01-22", "2024-01-20 2025-02-01"},
		"XNSE": {"2023-08-15 2024-01-22", "2024-01-20 2025-02-01"},
		"XIDX": {"2024-04-10", "2024-04-16"},
	} {
		c := builtInCalendar(t, name)
		for _, d := range days(want.closed + " " + want.open) {
			if open := slices.Contains(days(want.open), d); c.IsBusinessDay(d) != open {
				t.Errorf("%s %s: want business day %t", name, d, open)
			}
		}
	}
}

func TestProjectedYearsAreProvisional(t *testing.T) {
	for name, last := range map[Name]string{"XTAI": "2026-12-31", "XHKG": "2025-09-05", "XNSE": "2026-12-31"} {
		if c := builtInCalendar(t, name); c.Provisional(MustDay(last)) || !c.Provisional(MustDay(last)+1) {
			t.Errorf("%s: want %s as the last day known", name, last)
		}
	}
}

func TestARuleCanShiftByBusinessDays(t *testing.T) {
	// Mumbai was closed on 25 and 29 March 2024.
	for text, want := range map[string]string{"last business day -5 business days": "2024-03-20", "fourth friday +1 business day": "2024-03-26"} {
		rule, err := ParseRule(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := rule.In(MustDay("2024-03-01").Month(), builtInCalendar(t, "XNSE")); got != MustDay(want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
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

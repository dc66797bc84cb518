package zones

import (
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestOffsets(t *testing.T) {
	for _, c := range []struct {
		zone, instant string
		want          time.Duration
	}{
		{"Europe/London", "2024-03-31T00:59:59Z", 0},
		{"Europe/London", "2024-03-31T01:00:00Z", time.Hour},
		{"Europe/London", "2150-07-01T00:00:00Z", time.Hour},     // by the rule, long after the last listed change
		{"Europe/Moscow", "2013-01-01T00:00:00Z", 4 * time.Hour}, // summer time all year, from 2011
		{"Europe/Moscow", "2015-01-01T00:00:00Z", 3 * time.Hour}, // until October 2014
		{"Africa/Cairo", "2022-07-01T00:00:00Z", 2 * time.Hour},  // no summer time
		{"Africa/Cairo", "2023-07-01T00:00:00Z", 3 * time.Hour},  // until 2023
		{"America/New_York", "1960-01-01T00:00:00Z", -5 * time.Hour},
		{"Asia/Kolkata", "2024-01-01T00:00:00Z", 5*time.Hour + 30*time.Minute},
		{"UTC", "2024-01-01T00:00:00Z", 0},
		{"posix/Asia/Taipei", "2024-01-01T00:00:00Z", 8 * time.Hour},
		{"asia/tokyo", "2024-01-01T00:00:00Z", 9 * time.Hour},
	} {
		zone, err := Load(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		instant, _ := time.Parse(time.RFC3339, c.instant)
		if _, seconds := instant.In(zone).Zone(); time.Duration(seconds)*time.Second != c.want {
			t.Errorf("%s at %s is %d seconds ahead of UTC, want %s", c.zone, c.instant, seconds, c.want)
		}
	}
}

func TestEveryZoneLoads(t *testing.T) {
	for name := range byName() {
		if _, err := Load(name); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSpellingOutARuleChangesNoOffset(t *testing.T) {
	for line := range strings.Lines(table) {
		fields := strings.Fields(line)
		if fields[0] == "#" {
			continue
		}
		history := make([]int64, len(fields)-2)
		for i := range history {
			history[i], _ = strconv.ParseInt(fields[i+2], 10, 64)
		}
		byRule, _ := locationOf("", fields[1], history)
		listed, _ := build("", fields[1:])
		for at := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC); at.Year() < listedUntil+2; at = at.AddDate(0, 2, 0) {
			change, _ := at.In(byRule).ZoneBounds()
			for _, instant := range []time.Time{at, change, change.Add(-time.Second)} {
				_, want := instant.In(byRule).Zone()
				if _, got := instant.In(listed).Zone(); got != want {
					t.Fatalf("%s at %s is %d seconds ahead of UTC, and by its rule %d", fields[0], instant, got, want)
				}
			}
		}
	}
}

func TestTheMachinesOwnZoneIsRefused(t *testing.T) {
	for _, name := range []string{"", "Local", "localtime", "Asia", "Mars/Olympus"} {
		if _, err := Load(name); err == nil {
			t.Errorf("%q is taken for a zone", name)
		}
	}
}

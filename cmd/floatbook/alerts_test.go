package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/publicdata"
	"github.com/floatbook/floatbook/replay"
)

// TestAlertsAreRareOnPublicData gives the counts of docs/alerts.md, with -v.
func TestAlertsAreRareOnPublicData(t *testing.T) {
	for _, market := range []struct {
		name       string
		securities int
		events     func(*testing.T) string
	}{
		{"Taiwan", 1158, func(t *testing.T) string { return publicText(t, "twse-events.jsonl") }},
		{"Indonesia", 955, indonesianEvents},
		{"Japan", 1255, japaneseEvents},
		{"Moscow", 91, moscowEvents},
	} {
		t.Run(market.name, func(t *testing.T) {
			history := market.events(t)
			var found []replay.Alert
			if err := json.Unmarshal([]byte(outputOf(t, history, "alerts", "--events", "-", "--format", "json")), &found); err != nil {
				t.Fatal(err)
			}
			counts := map[string]int{}
			for _, a := range found {
				counts[string(a.Code)]++
			}
			t.Logf("%d events of %d securities: %v", strings.Count(history, "\n"), strings.Count(history, `"security.registered"`), counts)
			if len(found) > market.securities/4 {
				t.Errorf("%d alerts are too many to read", len(found))
			}
		})
	}
}

func outputOf(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var out, errOut bytes.Buffer
	if exit := run(t.Context(), args, strings.NewReader(stdin), &out, &errOut); exit != exitDone {
		t.Logf("%s: exit %d: %.1000s", args[0], exit, &errOut) // a few real rows do not add up
	}
	if out.Len() == 0 {
		t.Fatalf("%s printed nothing", args[0])
	}
	return out.String()
}

func publicText(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(publicdata.Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func indonesianEvents(t *testing.T) string {
	return outputOf(t, "", "import", publicdata.Path(t, "ksei-register-2026-02-27.csv"), "--as", "register", "--register", "--derive-shares",
		"--set", "methodologies=ftse-geis", "--set", "calendar=XIDX", "--set", "country=ID")
}

func japaneseEvents(t *testing.T) string {
	_, estimates, _ := strings.Cut(publicText(t, "topix/treasury-estimates.csv"), "\n")
	return outputOf(t, publicText(t, "topix/holders.csv")+estimates, "import", "-", "--as", "register", "--register",
		"--set", "methodologies=topix", "--set", "calendar=XTKS", "--set", "country=JP")
}

// moscowEvents has each member's shares and float at each of the main index's bases, and a quarter's closes.
func moscowEvents(t *testing.T) string {
	var history strings.Builder
	add := func(kind, security, day, data string) {
		fmt.Fprintf(&history, `{"source":"moex","id":"%d","type":%q,"subject":%q,"time":"%sT12:00:00Z","data":{%s}}`+"\n", history.Len(), kind, security, day, data)
	}
	rows := func(name string) [][]string {
		all, err := csv.NewReader(strings.NewReader(publicText(t, name))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		return all[1:]
	}
	last := map[string]string{}
	bases := rows("moex/bases.csv")
	for _, row := range bases {
		day, security, shares, float := row[0], row[2], `"shares":`+row[3], `"free_float":`+row[4]
		if last[security] == "" {
			add("security.registered", security, day, `"methodologies":["moex"],"calendar":"XMOS","country":"RU",`+shares+","+float)
		} else {
			add("shares.changed", security, day, shares)
			add("float.reported", security, day, float)
		}
		last[security] = day
	}
	// One that has left the index for good is followed no further.
	for _, row := range bases {
		if day, security := row[0], row[2]; day == last[security] && day != bases[len(bases)-1][0] {
			add("security.delisted", security, day, "")
		}
	}
	for _, row := range rows("moex/closes.csv") {
		add("price.closed", row[1], row[0], `"currency":"RUB","price":`+row[2])
	}
	return history.String()
}

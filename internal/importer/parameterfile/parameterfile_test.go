package parameterfile

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

func read(t *testing.T, text string) (events.Parameters, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestValuesKeepTheirDigitsAndDates(t *testing.T) {
	got, err := read(t, "\ufeffftse-uk:\r\n  float_buffer: [0.100000000000000001, {from: 2025-06-01, value: 2%}]\r\nftse-geis.lock_down: second friday\r\n")
	want := events.Parameters{
		"ftse-uk.float_buffer": {{Value: "0.100000000000000001"}, {From: calendar.MustDay("2025-06-01"), Value: "2%"}},
		"ftse-geis.lock_down":  {{Value: "second friday"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestFaultsAreNamedByLine(t *testing.T) {
	for text, want := range map[string]string{
		"ftse-uk:\n  headroom_stp: 5%":                           `p.yaml:2: there is no parameter "ftse-uk.headroom_stp"; did you mean "ftse-uk.headroom_step"?`,
		"ftse-uk:\n  headroom_step: 5":                           `p.yaml:2: ftse-uk.headroom_step is 5; write 0.05 or "5%"`,
		"ftse-uk:\n  headroom_step:":                             "p.yaml:2: there is no value",
		"ftse-uk.headroom_step: [5%, 6%]":                        "p.yaml:1: ftse-uk.headroom_step: the values are not in order of date",
		"ftse-uk.headroom_step: [{from: 2025-02-30, value: 5%}]": `p.yaml:1: from: "2025-02-30" is not a date`,
		"ftse-uk.notice_days: 1\nftse-uk:\n  notice_days: 2":     "p.yaml:3: ftse-uk.notice_days is given twice",
		"- 5%": "p.yaml:1: write",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

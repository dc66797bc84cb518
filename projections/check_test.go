package projections_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

func TestAReportOfVotesMayHaveAHundredUnlistedClassesAndNoMore(t *testing.T) {
	for count, refused := range map[int]bool{100: false, 101: true, 5000: true} {
		classes := make([]string, count)
		for i := range classes {
			classes[i] = fmt.Sprintf(`{"shares":1000,"votes":1,"per_shares":%d}`, 1_000_003+i)
		}
		report := eventLine(2, "votes.reported", "2024-01-05", `{"votes":1,"unlisted":[`+strings.Join(classes, ",")+`]}`)
		_, problems := scenario.Read(t, registrationLine("ftse-uk", "")+report)
		if refused != (len(problems) == 1) || refused && problems[0].Code != events.CodeTooLarge {
			t.Errorf("%d classes: got %v", count, problems)
		}
	}
}

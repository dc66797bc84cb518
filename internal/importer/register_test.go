package importer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

const ksei = `DATE;SHARE_CODE;ISSUER_NAME;INVESTOR_NAME;INVESTOR_TYPE;TOTAL_HOLDING_SHARES;PERCENTAGE
27-Feb-26;AAAA;ALPHA Tbk;PARENT;CP;600000;60
27-Feb-26;BBBB;BETA Tbk;NOBODY;;2500;25
27-Feb-26;AAAA;ALPHA Tbk;FUND;;50000;5
27-Feb-26;AAAA;ALPHA Tbk;FUND;MF;12500;1.25
`

func TestARegisterGathersItsRowsWhateverTheirOrder(t *testing.T) {
	r := run(t, as(Register), ksei).tells(t, "listed twice", "no type").want(t,
		"AAAA register.reported {holdings:[{holder:PARENT,category:private_company,shares:600000},{holder:FUND,category:portfolio,shares:62500}]}",
		"BBBB register.reported {holdings:[{holder:NOBODY,category:private_company,shares:2500,typed_by:default}]}")
	rows := strings.Split(ksei, "\n")
	slices.Reverse(rows[1:])
	page := func(some []string) string { return rows[0] + "\n" + strings.Join(some, "\n") }
	for name, files := range map[string][]string{"reversed": {page(rows[1:])}, "twice": {ksei, ksei}, "in pages": {page(rows[1:4]), page(rows[4:])}} {
		if again := run(t, as(Register), files...); !slices.Equal(again.lines, r.lines) {
			t.Errorf("%s: got %v", name, again.facts())
		}
	}
}

func TestAnUnknownHolderTypeIsNotGuessed(t *testing.T) {
	const file = "security,holder,type,shares\nA,X,Mutual fund,5\nA,Y,ZZ,7\nA,Total,,12\n"
	o := as(Register, today)
	run(t, o, file).tells(t, `t.csv:3: column "type"`, "--category 'ZZ=CATEGORY'", "registers with a bad row").want(t)
	o.Flags.Categories = map[string]events.Category{"zz": events.Director}
	run(t, o, file).want(t, "A register.reported {holdings:[{holder:Y,category:director,shares:7},{holder:X,category:portfolio,shares:5}]}")
}

func deriving(t *testing.T, rows string) (r result, issued events.Shares, within string) {
	t.Helper()
	o := as(Register, today, "security=A")
	o.DeriveShares = true
	r = run(t, o, "holder,shares,percent\n"+rows)
	if shares := r.events[0].Data.(*events.RegisterReported).Shares; shares != nil {
		issued = *shares
	}
	return r, issued, strings.Trim(string(r.events[0].Extensions["sharesrange"]), `"`)
}

func TestSharesInIssueFromPercentages(t *testing.T) {
	for rows, want := range map[string]string{
		// 600,000 / 60.005% is 999,916.7, and / 59.995% is 1,000,083.3.
		"X,600000,60\nY,12500,1.25": "1000000 in 999917 to 1000083",
		// Rounded up, the percentages alone would give fewer shares than are held.
		"X,666660,66.67\nY,333340,33.33": "1000000 in 1000000 to 1000015",
		// The largest holder's row has a slip, and the other two outvote it.
		"X,500000,55\nY,200000,20\nZ,12500,1.25": "1000000 in 999751 to 1000250",
		"X,600,60.00\nY,600,60.00":               "0 in ",
	} {
		if r, issued, within := deriving(t, rows); fmt.Sprint(issued, " in ", within) != want {
			t.Errorf("%q: got %d in %s, want %s; told %s", rows, issued, within, want, r.told)
		}
	}
}

func TestTheStatedRangeHoldsTheTrueSharesInIssue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		truth := 1000 + random.Int64N(1e11)
		var rows strings.Builder
		for holder, left := 0, truth; holder < 6 && left > truth/50; holder++ {
			shares := truth/100 + random.Int64N(left-truth/100)
			left -= shares
			fmt.Fprintf(&rows, "H%d,%d,%s%%\n", holder, shares, decimal.New(shares, 2).DivRound(decimal.New(truth, 0), 2).StringFixed(2))
		}
		_, issued, within := deriving(t, rows.String())
		var low, high int64
		if _, err := fmt.Sscanf(within, "%d to %d", &low, &high); err != nil || low > min(truth, int64(issued)) || high < max(truth, int64(issued)) {
			t.Fatalf("%s: %d in %q, but it is %d", &rows, issued, within, truth)
		}
	}
}

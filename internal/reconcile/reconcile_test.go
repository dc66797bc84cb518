package reconcile_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// event writes one that is published at 09:00 UTC on a day.
func event(day, kind, subject, data string) string {
	return fmt.Sprintf(`{"id":%q,"source":"s","type":%q,"subject":%q,"time":"%sT09:00:00Z","data":{%s}}`+"\n", day+kind+subject, kind, subject, day, data)
}

const (
	london = `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,`
	global = `"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","shares":1000,`
	tokyo  = `"methodologies":["topix"],"calendar":"XTKS","country":"JP","shares":1000,"fiscal_year_end":3,`
)

func registered(id, data string) string { return event("2024-01-04", "security.registered", id, data) }

func holds(holder, category string, shares int) string {
	return fmt.Sprintf(`"holdings":[{"holder":%q,"category":%q,"shares":%d}]`, holder, category, shares)
}

func run(t *testing.T, log string, view replay.View, day, table string) (*reconcile.Reconciliation, error) {
	t.Helper()
	request := reconcile.Request{Day: calendar.MustDay(day), Adopt: true, Now: time.Now()}
	if err := json.Unmarshal([]byte("["+table+"]"), &request.Entries); err != nil {
		t.Fatal(err)
	}
	return reconcile.Run(t.Context(), scenario.Accept(t, log), replay.Query{View: view}, request)
}

func answer(t *testing.T, log, day, table string) *reconcile.Reconciliation {
	t.Helper()
	r, err := run(t, log, replay.View{}, day, table)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func adopted(log string, r *reconcile.Reconciliation) string {
	for _, decision := range r.Decisions {
		log += string(decision) + "\n"
	}
	return log
}

func TestEachCauseIsFoundAndAdoptingRemovesTheBreak(t *testing.T) {
	chair := registered("A", london+holds("chair", "director", 400))
	sold := func(day string, left int) string {
		return event(day, "register.reported", "A", holds("chair", "director", left))
	}
	limited := registered("A", global+`"free_float":"0.8","fol":"0.49"`)
	for _, c := range []struct{ name, log, day, figure, want string }{
		{"a company that is a nominee", registered("A", london+holds("Harbour", "private_company", 200)), "2024-02-01",
			`"weight":"1.00"`, "holder-type: Harbour is restricted as private_company, and as a pooled nominee gives 100%"},
		{"a fund that is strategic", registered("A", london+holds("Harbour", "portfolio", 200)), "2024-02-01",
			`"weight":"0.80"`, "holder-type: Harbour is free as portfolio, and as strategic gives 80%"},
		{"a holder that is classified already", registered("A", london+holds("Harbour", "portfolio", 200)) +
			event("2024-01-10", "holder.classified", "HARBOUR", `"category":"government","security":"A"`), "2024-04-01",
			`"weight":"1.00"`, "holder-type: Harbour is restricted as government"},
		{"treasury shares", registered("A", london+holds("Acme BV", "private_company", 200)), "2024-02-01",
			`"index_shares":"800"`, "holder-type: Acme BV is restricted as private_company, and as treasury gives 800 shares"},
		{"the next review", chair + sold("2024-01-15", 300), "2024-02-01",
			`"weight":"0.70"`, "pending-change: a change to 70% is still to land, forecast for 2024-03-18"},
		{"the last review", chair + sold("2024-01-15", 300), "2024-04-01",
			`"weight":"0.60"`, "pending-change: our change of 2024-03-18 from 60%"},
		{"the last review, by its register", chair + sold("2024-01-15", 300), "2024-04-01",
			`"weight":"0.60"`, "stale-register: the provider's figure is ours without the register.reported of 2024-01-15"},
		{"two points at a review with a buffer of three", chair + sold("2024-01-15", 380), "2024-04-01",
			`"weight":"0.62"`, "buffer: a buffer holds our figure, which would be 62% without it"},
		{"an older float within the buffer, before the review that has none", chair, "2024-04-01",
			`"weight":"0.58"`, "buffer: the provider may hold an older figure"},
		{"a register that came late", chair + sold("2024-04-10", 300), "2024-04-01",
			`"weight":"0.70"`, "stale-register: ours is out of date, and what we learned from 2024-04-10 on gives 70% on 2024-06-24"},
		{"an old register", chair, "2025-06-02", `"weight":"0.33"`, "stale-register: nothing that was tried closes the break, and our latest register is of 2024-01-04"},
		{"no limit", limited, "2024-02-01", `"weight":"0.80"`, "foreign-limit: the provider does not apply our limit of 49%"},
		{"one cut for headroom", limited, "2024-02-01", `"weight":"0.39"`, "foreign-limit: the provider has a headroom adjustment of 10%"},
		{"another limit", limited, "2024-02-01", `"weight":"0.74"`, "foreign-limit: our limit of 49% decides the weight, and one of 74%"},
		{"0.55 × 0.75", registered("A", tokyo+holds("Parent", "public_company", 450)), "2024-02-01", `"weight":"0.41250"`, "liquidity-factor: the provider applies it"},
		{"nothing", chair, "2024-02-01", `"weight":"0.33"`, "unexplained"},
		{"a deletion", chair, "2024-02-01", `"member":false`, "unexplained"},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := `{"security":"A",` + c.figure + `}`
			r := answer(t, c.log, c.day, table)
			if got := fmt.Sprint(r.Rows[0].Causes); r.Summary.Breaks != 1 || !strings.Contains(got, c.want) {
				t.Errorf("got %+v with the causes %s, want one break with %s", r.Summary, got, c.want)
			}
			landed := calendar.MustDay(c.day) + 15
			if after := answer(t, adopted(c.log, r), landed.String(), table); after.Summary.Matches != 1 {
				t.Errorf("after %s, got %s", r.Decisions, after.Rows[0].Ours)
			}
		})
	}
}

func TestFiguresMatchToThePlacesPrinted(t *testing.T) {
	log := registered("A", `"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":12345,"free_float":"0.6667"`)
	for figure, want := range map[string]reconcile.Status{
		`"weight":0.7`: reconcile.Match, `"weight":"0.67"`: reconcile.Match, `"weight":0.670`: reconcile.Break, `"weight":"0.66"`: reconcile.Break,
		`"weight":1`: reconcile.Break, `"index_shares":"12e3"`: reconcile.Match, `"index_shares":12000`: reconcile.Break,
	} {
		if got := answer(t, log, "2024-02-01", `{"security":"A",`+figure+`}`).Rows[0].Status; got != want {
			t.Errorf("%s: got %s, want %s", figure, got, want)
		}
	}
}

func statuses(r *reconcile.Reconciliation) (text string) {
	for _, row := range r.Rows {
		text += fmt.Sprint(row.Security, " ", row.Status)
		if len(row.Causes) > 0 {
			text += " " + string(row.Causes[0].Code)
		}
		text += "; "
	}
	return text
}

func TestAListOfMembersIsAdoptedWhole(t *testing.T) {
	log := registered("005930", london+`"holdings":[]`) + registered("B", london+`"holdings":[],"ticker":"OLD"`) +
		registered("C", london+`"holdings":[],"member":false,"isin":"GB0000000009"`) + registered("D", london+`"holdings":[]`) +
		event("2024-01-10", "security.changed", "B", `"ticker":"NEW"`)
	const table = `{"security":"5930"},{"ticker":"new"},{"security":"GB0000000009"},{"security":"OLD"}`
	r := answer(t, log, "2024-02-01", table)
	if got := strings.NewReplacer(" unexplained", "", " pending-change", "").Replace(statuses(r)); got != "005930 match; B match; C missing; D extra; OLD missing unknown-security; " {
		t.Errorf("got %s", got)
	}
	if got := statuses(answer(t, adopted(log, r), "2024-02-01", table)); got != "005930 match; B match; C match; OLD missing unknown-security; " || r.Unadopted != 1 {
		t.Errorf("after adopting all but %d, got %s", r.Unadopted, got)
	}
}

// Ours are 800, 1000 and 1000 of 2800. With Harbour free, each is a third.
func TestOneMembersBreakExplainsTheOtherIndexWeights(t *testing.T) {
	log := registered("A", global+holds("Harbour", "private_company", 200)) + registered("B", global+`"holdings":[]`) + registered("C", global+`"holdings":[]`)
	var table []string
	for _, id := range []string{"A", "B", "C"} {
		log += event("2024-01-05", "price.closed", id, `"price":"10","currency":"USD"`)
		table = append(table, `{"security":"`+id+`","index_weight":"0.3333"}`)
	}
	if got := statuses(answer(t, log, "2024-01-05", strings.Join(table, ","))); got != "A break holder-type; B break other-members; C break other-members; " {
		t.Errorf("got %s", got)
	}
}

func TestCausesAreTriedInTheViewThatIsAskedFor(t *testing.T) {
	log := registered("A", london+holds("Harbour", "private_company", 200)) + event("2024-01-15", "register.reported", "A", holds("Wharf", "private_company", 300))
	for view, want := range map[replay.View]string{{KnownAt: calendar.MustDay("2024-01-10").UTC()}: "Harbour", {Restated: true}: "Wharf"} {
		r, err := run(t, log, view, "2024-04-01", `{"security":"A","weight":"1.00"}`)
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Rows[0].Causes[0].String(); !strings.HasPrefix(got, "holder-type: "+want) {
			t.Errorf("%+v: got %s, want %s", view, got, want)
		}
	}
}

func TestABadTableIsRefusedInWords(t *testing.T) {
	log := registered("A", london+`"holdings":[],"ticker":"T"`) + registered("B", london+`"holdings":[],"ticker":"T","isin":"GB0000000009"`)
	for table, want := range map[string]string{
		``:                             "no rows",
		`{"weight":0.5}`:               "names no security",
		`{"security":"A","weight":49}`: "from 0 to 1",
		`{"security":"A","weight":"1e-999999999"}`: "from 0 to 1",
		`{"ticker":"T"}`: `may be "A" or "B"`,
		`{"security":"B"},{"isin":"GB0000000009"}`: "twice",
	} {
		_, err := run(t, log, replay.View{}, "2024-02-01", table)
		if refusal, ok := errors.AsType[*replay.NoAnswerError](err); !ok || !refusal.BadQuestion || !strings.Contains(refusal.Why, want) {
			t.Errorf("%s: got %v, want %s", table, err, want)
		}
	}
}

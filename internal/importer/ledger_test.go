package importer

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

// held lists the shares of each holder of each register.
func (r result) held() string {
	var all []string
	for _, e := range r.events {
		if register, ok := e.Data.(*events.RegisterReported); ok {
			for _, h := range register.Holdings {
				all = append(all, fmt.Sprint(int64(h.Shares)))
			}
		}
	}
	return strings.Join(all, " ")
}

func TestASubtotalIsNoHolder(t *testing.T) {
	options := as(Register, today, "security=A")
	above := func(label string) string { return "holder,shares\nP,200\nQ,100\n" + label + ",300\nZ,7\n" }
	for _, label := range []string{"Sub Total (A)(1)", "Promoter group total", "All directors as a group (2 persons)", "小计", "Sous-total", "Totale", "Итого по группе"} {
		if r := run(t, options, above(label)); r.held() != "200 100 7" {
			t.Errorf("%s: got %v; told %s", label, r.facts(), r.told)
		}
	}
	for _, file := range []string{above("Directors (2)"), "holder,shares\nPromoter & Promoter Group,300\nP,200\nQ,100\n"} {
		run(t, options, file).want(t).tells(t, "may be their subtotal")
	}
	for _, file := range []string{
		"holder,shares\nTotal Holdings Ltd,300\nP,200\nQ,100\n", "holder,category,shares\nFounders,founder,300\nP,portfolio,200\nQ,portfolio,100\n",
	} {
		if r := run(t, options, file); r.held() != "300 200 100" {
			t.Errorf("%q: got %v; told %s", file, r.facts(), r.told)
		}
	}
	run(t, options, "holder,shares\nP,200\nQ,100\nTotal,900\n").want(t).tells(t, `the total is 900, but the holders of "A" add up to 300`)
}

func TestARepeatCountsOnceUnlessSomethingTellsItApart(t *testing.T) {
	for file, want := range map[string]string{
		"holder,shares\nP,4000\nP,\"4,000\"":          "4000",
		",holder,shares\n0,P,4000\n1,P,4000":          "4000",
		"account,holder,shares\nx,P,4000\ny,P,4000":   "8000",
		"holder,shares\nP,4000\nP,4000\nTotal,8000\n": "8000",
	} {
		if r := run(t, as(Register, today, "security=A"), file); r.held() != want {
			t.Errorf("%q: got %v, want %s; told %s", file, r.facts(), want, r.told)
		}
	}
}

func TestABadRowWithholdsOnlyItsOwnRegister(t *testing.T) {
	for _, bad := range []string{"A,2024-03-18,Q,5*", ",,Q,5"} {
		r := run(t, as(Register), "ticker,date,holder,shares\nA,2024-03-18,P,600\n"+bad+"\nB,2024-03-18,R,7\nA,2024-06-18,P,610\n")
		if !r.failed || r.held() != "7 610" {
			t.Errorf("%s: got %v; told %s", bad, r.facts(), r.told)
		}
	}
}

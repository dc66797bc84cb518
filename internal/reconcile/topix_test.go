package reconcile_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
	"github.com/floatbook/floatbook/internal/whatif"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTopixBreaksAreNamedAndAdopted(t *testing.T) {
	folder := publicdata.Path(t, "topix")
	log, err := fidelity.TopTenLog(t.Context(), folder)
	must(t, err)
	text, err := os.ReadFile(filepath.Join(folder, "weights.csv"))
	must(t, err)
	request := reconcile.Request{Adopt: true, Now: time.Now()}
	for _, line := range strings.Fields(string(text))[1:] {
		cells := strings.Split(line, ",")
		request.Day = calendar.MustDay(cells[1])
		request.Entries = append(request.Entries, reconcile.Entry{Security: cells[0], Weight: json.Number(cells[2])})
	}
	r, err := reconcile.Run(t.Context(), log, replay.Query{}, request)
	must(t, err)
	t.Logf("%+v", r.Summary)

	breaks := map[events.SecurityID]reconcile.Row{}
	var q replay.Query
	for _, row := range r.Rows {
		if row.Status == reconcile.Break {
			breaks[row.Security], q.Securities = row, append(q.Securities, row.Security)
		}
	}
	explained, err := replay.Explain(t.Context(), log, q, request.Day)
	must(t, err)
	for _, e := range explained.Rows {
		row := breaks[e.Security]
		named := slices.ContainsFunc(row.Causes, func(c reconcile.Cause) bool { return c.Code == reconcile.HolderType })
		if holder := closingHolder(e.Facts.Holders, *row.Theirs); holder != "" && !named {
			t.Errorf("%s: %s would close the break, and the causes are %s", e.Security, holder, row.Causes)
		}
	}

	after := &replay.WhatIf{Log: log}
	rejected, err := whatif.Add(t.Context(), after, r.Decisions, time.Time{})
	must(t, err)
	request.Adopt = false
	again, err := reconcile.Run(t.Context(), after, replay.Query{}, request)
	must(t, err)
	if len(rejected) > 0 || again.Summary.Matches != len(request.Entries) {
		t.Errorf("after adopting, got %+v and the rejections %v", again.Summary, rejected)
	}
}

// closingHolder works out by the exchange's formula, and not by the fold, whether freeing or restricting one holder gives a weight.
func closingHolder(register []rules.HolderNote, weight decimal.Decimal) events.HolderID {
	free, steps := decimal.NewFromInt(1), decimal.NewFromInt(20)
	for _, line := range register {
		if line.Restricted.IsPositive() {
			free = free.Sub(line.Stake)
		}
	}
	for _, line := range register {
		changed := free.Sub(line.Stake)
		if line.Restricted.IsPositive() {
			changed = free.Add(line.Stake)
		}
		if changed.Round(10).Mul(steps).Ceil().Equal(weight.Mul(steps)) {
			return line.Holder
		}
	}
	return ""
}

package holders

import (
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func typed(rules *Rules, name, issuer string) events.Holding {
	h := events.Holding{Holder: events.HolderID(name)}
	rules.Type(&h, issuer)
	return h
}

func TestNamesAreTypedAsAnAnalystWould(t *testing.T) {
	for category, names := range map[events.Category][]string{
		events.Treasury: {"Treasury shares", "自己株式", "TREASURY"},
		events.Nominee: {
			"Example Trust Bank (trust account)", "Example Nominees Limited", "EXAMPLENOMINEESLIMITED", "HSBC Custody Nominees (Australia) Limited",
			"日本マスタートラスト信託銀行株式会社（信託口）", "㈱日本ｶｽﾄﾃﾞｨ銀行", "野村證券株式会社", "HSBC HONG KONG - TREASURY SERVICES A/C ASIAN EQUITIES DERIVATIVES",
		},
		events.Depository:        {"Cede & Co.", "CEDE &amp; CO", "HKSCC Nominees Limited", "日本証券金融株式会社", "The Bank of New York Mellon as Depositary Bank for DR Holders"},
		events.Government:        {"Ministry of Finance", "財務大臣（注）１", "山口県", "The President of India", "Swedish State"},
		events.SovereignFund:     {"GOVERNMENT OF NORWAY（常任代理人　シティバンク、エヌ・エイ東京支店）", "Qatar Investment Authority"},
		events.GovernmentPension: {"National Pension Service", "年金積立金管理運用独立行政法人"},
		events.Portfolio:         {"Example Growth Fund, L.P.", "Example Life Insurance Company", "日本生命保険(相)", "BBH FOR EXAMPLE STOCK FUND"},
		events.EmployeePlan:      {"Example Employees' Share Ownership Plan", "Example Share Option Trust", "丸三証券従業員持株会", "株式会社日本カストディ銀行（信託Ｅ口）"},
		events.PrivateCompany:    {"Fundamental Holdings Ltd", "Aesop Limited", "Acme Ltd (standing proxy: Example Securities)", "山田商事株式会社（常任代理人 大和証券株式会社）"},
	} {
		for _, name := range names {
			h := typed(Builtin(), name, "")
			if _, byName := h.TypedBy.Rule(); h.Category != category || !byName {
				t.Errorf("%s is %s by %s, want %s by name", name, h.Category, h.TypedBy, category)
			}
		}
	}
}

func TestOnlyOmnibusAccountsArePooled(t *testing.T) {
	for name, pooled := range map[string]bool{
		"STATE STREET BANK AND TRUST COMPANY 505001":                true,
		"ＳＴＡＴＥ　ＳＴＲＥＥＴ　ＢＡＮＫ　ＡＮＤ　ＴＲＵＳＴ　ＣＯＭＰＡＮＹ":                       true,
		"statestreetbankandtrustcompany505001（常任代理人 三菱UFJ信託銀行株式会社）": true,
		"ザ　バンク　オブ　ニユーヨーク　メロン　140044":                                true,
		"ｼﾞｪｰﾋﾟｰ ﾓﾙｶﾞﾝ ﾁｪｰｽ ﾊﾞﾝｸ 385632":                            true,
		"株式会社日本カストディ銀行（信託口）":                                        false,
		"EXAMPLE AG LONDON A/C IPB SEGREGATED CLIENT ACCOUNT":       false,
	} {
		if h := typed(Builtin(), name, ""); h.Category != events.Nominee || h.Has(events.Pooled) != pooled {
			t.Errorf("%s is %s %v, want a nominee with pooled %t", name, h.Category, h.Flags, pooled)
		}
	}
}

func TestAnUnknownHolderIsTypedByDefault(t *testing.T) {
	for _, name := range []string{"Edmund Adrian", "山田　太郎", "holder-17", "*", "（注）"} {
		if h := typed(Builtin(), name, ""); h.Category != Default || h.TypedBy != events.TypedByDefault {
			t.Errorf("%s is %s by %s", name, h.Category, h.TypedBy)
		}
	}
}

func TestTheIssuerIsTreasuryAndItsParentIsNot(t *testing.T) {
	for _, c := range []struct {
		holder, issuer string
		treasury       bool
	}{
		{"ACME LIMITED", "Acme Ltd.", true},
		{"㈱極洋", "株式会社　極洋", true},
		{"Example Insurance plc", "Example Insurance PLC", true},
		{"Acme AG", "Acme Ltd", false},
		{"Acme plc", "Acme", false},
		{"有限会社極洋", "株式会社　極洋", false},
		{"株式会社", "", false},
	} {
		if h := typed(Builtin(), c.holder, c.issuer); (h.Category == events.Treasury) != c.treasury {
			t.Errorf("%s is %s in the register of %s", c.holder, h.Category, c.issuer)
		}
	}
}

func TestAUsersRulesComeFirstAndReplaceTheirNamesakes(t *testing.T) {
	rules, err := Builtin().Extend(strings.NewReader(`
- {rule: local, category: strategic, flags: [board_seat], names: [^acme * nominees], unless: [retail]}
- {rule: insurer, category: portfolio, names: []}`))
	if err != nil {
		t.Fatal(err)
	}
	if h := typed(rules, "Acme Family Nominees", ""); h.TypedBy != "name:local" || !slices.Equal(h.Flags, []events.Flag{events.BoardSeat}) {
		t.Errorf("the user's rule gave %+v", h)
	}
	for name, want := range map[string]events.Typing{"Acme Retail Nominees": "name:nominee", "Example Insurance": events.TypedByDefault} {
		if got := typed(rules, name, "").TypedBy; got != want {
			t.Errorf("%s is typed by %s, want %s", name, got, want)
		}
	}
	if got := typed(Builtin(), "Example Insurance", "").TypedBy; got != "name:insurer" {
		t.Errorf("the built-in rules changed: %s", got)
	}
}

func TestABadRuleIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"- {rule: a, category: nomine, names: [x]}":                 `rule 1 (a): category is "nomine"`,
		"- {rule: a, category: nominee, flags: [pool], names: [x]}": `a flag is "pool"`,
		"- {rule: a, category: nominee, names: [x*]}":               "lacks a phrase",
		"- {rule: a, category: nominee}":                            "it has no names",
		"- {category: nominee, names: [x]}":                         "needs a name",
		"- {rule: a, kind: nominee}":                                "line 1",
		strings.Repeat(" ", maxFileBytes+1):                         "over 1 MiB",
	} {
		if _, err := Builtin().Extend(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s gives %v, want %s", text, err, want)
		}
	}
}

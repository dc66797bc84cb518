package importer

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
)

func TestAProvidersFiguresKeepThePlacesThatWerePrinted(t *testing.T) {
	var tenths strings.Builder
	for i := range 10 {
		fmt.Fprintf(&tenths, "S%d,10.00,0.5\n", i)
	}
	for text, want := range map[string]string{
		"security,weight\nA,0.50\n":                                  `{"security":"A","weight":0.50}`,
		"security,weight\nA,0.5\nB,0.4125\n":                         `{"security":"A","weight":0.50}`,
		"security,weight\nA,0.5500000000000001\n":                    `{"security":"A","weight":0.550000000000}`,
		"Code;IWF (%)\nA;49,5\n":                                     `{"security":"A","weight":0.495}`,
		"security,Free float\nA,45%\n":                               `{"security":"A","weight":0.45}`,
		"security,Shares (millions)\nA,1.5\n":                        `{"security":"A","index_shares":15e5}`,
		"security,member\nA,no\n":                                    `{"security":"A","member":false}`,
		"security,methodology,weight\nA,moex,0.1\nA,topix,0.2\n":     `{"security":"A","weight":0.2}`,
		"security,date,weight\nA,2024-03-01,0.3\nA,2024-01-05,0.2\n": `{"security":"A","weight":0.2}`,
		"security,Weight (%),Free float factor\n" + tenths.String():  `{"security":"S0","weight":0.5,"index_weight":0.1000}`,
		"security,index_weight\nA,0.9\nB,0.9\n":                      "add up to 180%",
		"security,weight\nA,0.5\nA,0.6\n":                            "is also at t.csv:2",
		"security,date,weight\nA,2024-03-01,0.3\nA,2024-04-01,0.2\n": "no rows to compare",
	} {
		table, err := ReadProviderTable(t.Context(), Options{}, "t.csv", section(text), "topix", calendar.MustDay("2024-02-01"))
		got := fmt.Sprint(err)
		if err == nil {
			got = literal(table.Entries[0]).text + fmt.Sprint(table.Faults)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

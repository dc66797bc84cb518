package filings

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"github.com/floatbook/floatbook/internal/importer"
)

// companyFacts reads the latest count of shares outstanding from the JSON of the SEC's companyfacts API.
type companyFacts struct{}

type reportedCount struct {
	End, Filed, Accn string
	Val              json.Number
}

func (companyFacts) recognises(d *document) bool {
	return bytes.Contains(d.json, []byte(`"entityName"`)) && bytes.Contains(d.json, []byte(`"facts"`))
}

func (companyFacts) read(d *document, f *filing) {
	f.form, f.market = "SEC company facts", usa
	var company struct {
		CIK        json.RawMessage // a number or a string
		EntityName string
		Facts      struct {
			DEI struct {
				EntityCommonStockSharesOutstanding struct {
					Units struct{ Shares []reportedCount }
				}
			}
		}
	}
	if err := json.Unmarshal(d.json, &company); err != nil {
		f.fail("the JSON is malformed (%.100s); download it again", err.Error())
		return
	}
	counts := company.Facts.DEI.EntityCommonStockSharesOutstanding.Units.Shares
	if len(counts) == 0 {
		f.fail("the facts have no count of shares outstanding, as for a company with several classes; import the cover page of its latest report")
		return
	}
	latest := slices.MaxFunc(counts, func(a, b reportedCount) int { return cmp.Or(cmp.Compare(a.End, b.End), cmp.Compare(a.Filed, b.Filed)) })
	filed := latest.Filed
	for _, count := range counts {
		switch {
		case count.End != latest.End:
		case count.Val == latest.Val: // an amendment repeats a fact that was already known
			filed = min(filed, count.Filed)
		case count.Accn == latest.Accn:
			f.fail("one report gives both %.20s and %.20s shares, and the facts do not name the classes; import its cover page", count.Val, latest.Val)
		}
	}
	f.issuer = issuer{name: oneLine(company.EntityName), cik: paddedCIK(string(bytes.Trim(company.CIK, `"`)))}
	f.effective = f.day("the date of the shares outstanding", latest.End, yearFirst)
	f.filed = usa.endOf(f.day("the filing date", filed, yearFirst))
	f.classes = []class{{shares: f.shares("the count of shares outstanding", latest.Val.String())}}
	f.say(importer.Assumed, withoutTreasury)
}

package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

const (
	fieldNew          Field = "new"
	fieldOld          Field = "old"
	fieldRatio        Field = "ratio"
	fieldRatioOrder   Field = "ratio_order"
	fieldAction       Field = "action_type"
	fieldDividendType Field = "dividend_type"
)

const oldFirst = "old:new"

// termsFields give the new and old of an action in one cell.
var termsFields = []field{{name: fieldRatio}, {name: fieldRatioOrder, form: asChoice, choices: []string{"new:old", oldFirst}}, {name: fieldAction}}

var (
	twoTerms   = regexp.MustCompile(`(?i)^([\d.,]+)\s*(?:new(?: shares?)?\s*)?-?\s*(:|/|for(?: every| each)?|into|→|->)\s*-?\s*([\d.,]+)(?:\s*(?:old|held))?(?:[\pL\s()-]*(?:split|consolidation)\)?)?$`)
	saysOldNew = regexp.MustCompile(`(?i)(old|from|before)\W+(to\W+)?(new|to|after)`)
	saysFewer  = regexp.MustCompile(`(?i)reverse|consolidat|併合|병합`)
	saysMore   = regexp.MustCompile(`(?i)forward|sub-?divi|分割|분할`)
)

// termsFromRatio reads "2:1", "1-for-10", "1 into 5" or a bare factor, in which the new shares come first unless something says otherwise.
func (im *Importer) termsFromRatio(r *record) *Fault {
	if r.has(fieldNew) && r.has(fieldOld) {
		return nil
	}
	text := r.values[fieldRatio].text
	first, sign, second := plain(text), "", "1"
	if parts := twoTerms.FindStringSubmatch(first); parts != nil {
		first, sign, second = parts[1], strings.ToLower(parts[2]), parts[3]
	}
	order := r.values[fieldRatioOrder].text
	if c := r.plan.column(fieldRatio); order == "" && c != nil && saysOldNew.MatchString(c.heading) {
		order = oldFirst
	}
	switch {
	case strings.HasPrefix(sign, "for"):
	case order == oldFirst || sign == "into" || sign == "→" || sign == "->":
		first, second = second, first
	case order == "":
		im.notes.count(Assumed, "ratios read as new shares to old (--set ratio_order=old:new changes it)", r.place, text)
	}
	for name, term := range map[Field]string{fieldNew: first, fieldOld: second} {
		n, mark := numeralOf(tables.Cell{Text: term}, asAmount), r.plan.mapping.Decimal
		if n.inDoubt() && r.plan.table.Separator != ';' {
			mark = cmp.Or(mark, Point)
		}
		number, ok := n.under(mark)
		if !ok || n.percent {
			return r.fault(fieldRatio, fmt.Errorf("%.40q is not a ratio; write it as 2-for-1, or give the columns new and old", text))
		}
		r.values[name] = value{text: number.String()}
	}
	return nil
}

// checkDirection holds a split's terms against the words in which its row describes it.
func (r *record) checkDirection() *Fault {
	words := r.values[fieldAction].text + " " + r.values[fieldRatio].text
	grows := r.ratio(fieldNew).GreaterThan(r.ratio(fieldOld))
	if fewer, more := saysFewer.MatchString(words), saysMore.MatchString(words); fewer == more || more == grows {
		return nil
	}
	return r.fault(fieldRatio, fmt.Errorf("%.40q contradicts %s new shares for %s old; correct the row, or give --set ratio_order=old:new",
		strings.TrimSpace(words), r.values[fieldNew].text, r.values[fieldOld].text))
}

var (
	returnsCapital = regexp.MustCompile(`(?i)special|extraordinary|capital (return|repayment)|return of capital|^SC$`)
	paysShares     = regexp.MustCompile(`(?i)^(stock|scrip|bonus|shares?)( dividend| issue)?$`)
)

// dividendType tells a special dividend, for which an index adjusts the price, from an ordinary one.
func dividendType(r *record) (events.Type, *Fault) {
	switch text := r.values[fieldDividendType].text; {
	case returnsCapital.MatchString(text):
		return "capital.repaid", nil
	case paysShares.MatchString(text):
		return "", r.fault(fieldDividendType, fmt.Errorf("%.40q is not paid in cash; leave it out with --where, and import it --as scrip.issued", text))
	}
	return "dividend.declared", nil
}

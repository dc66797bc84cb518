package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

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
	addsShares = regexp.MustCompile(`(?i)\b(bonus|scrip|rights)\b`)
	saysMore   = regexp.MustCompile(`(?i)forward|sub-?divi|分割|분할`)
)

// termsFromRatio reads "2:1", "1-for-10", "1 into 5" or a bare factor, in which the new shares come first unless something says otherwise.
func (im *Importer) termsFromRatio(r *record) *Fault {
	if r.has(fieldNew) && r.has(fieldOld) {
		return nil
	}
	text := r.values[fieldRatio].text
	first, sign, second := strings.TrimRight(plain(text), "x×"), "", "1"
	if parts := twoTerms.FindStringSubmatch(first); parts != nil {
		first, sign, second = parts[1], strings.ToLower(parts[2]), parts[3]
	}
	order := r.values[fieldRatioOrder].text
	if c := r.plan.column(fieldRatio); order == "" && c != nil && saysOldNew.MatchString(c.heading) {
		order = oldFirst
	}
	saysOrder := sign != "" && sign != ":" && sign != "/"
	if !strings.HasPrefix(sign, "for") && (saysOrder || order == oldFirst) {
		first, second = second, first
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
	if !saysOrder && order == "" {
		im.notes.count(Assumed, "ratios read as new shares to old (--set ratio_order=old:new changes it)", r.place, text)
	}
	if sign == "" && order != oldFirst {
		im.unround(r)
	}
	return nil
}

// unround restores the terms of a factor such as 0.333333 or 0.0667, which would otherwise lose shares.
func (im *Importer) unround(r *record) {
	const leastDigits = 3
	factor := r.ratio(fieldNew)
	if factor.IsZero() || factor.NumDigits() < leastDigits || factor.Exponent() > -leastDigits {
		return
	}
	lastPlace := decimal.New(1, factor.Exponent())
	olds := []decimal.Decimal{one.DivRound(factor, 0)}
	if factor.Exponent() < -leastDigits { // with fewer places, a real factor is too often near a simple fraction
		for _, n := range []int64{3, 6, 7, 9} {
			olds = append(olds, decimal.NewFromInt(n))
		}
	}
	for _, old := range olds {
		near := factor.Mul(old).Round(0)
		// Only a fraction that no decimal can spell has had to be rounded.
		if factor.Mul(old).Sub(near).Abs().LessThan(lastPlace.Mul(old)) && !near.DivRound(old, inversePlaces).Mul(old).Equal(near) {
			r.values[fieldNew], r.values[fieldOld] = value{text: near.String()}, value{text: old.String()}
			im.notes.count(Assumed, "rounded factors read as the fractions that they stand for", r.place, fmt.Sprintf("%s is %s for %s", factor, near, old))
			return
		}
	}
}

// checkDirection holds a split's terms against the words in which its row describes it.
func (r *record) checkDirection() *Fault {
	words := r.values[fieldAction].text + " " + r.values[fieldRatio].text
	if addsShares.MatchString(words) || r.ratio(fieldNew).Equal(r.ratio(fieldOld)) {
		return r.fault(fieldRatio, errors.New("the row is no split, but may be a bonus or rights issue, whose new shares add to the old; "+
			"leave it out with --where, and import it --as scrip.issued or rights.issued"))
	}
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

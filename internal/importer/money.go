package importer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

// moneyFields are the amounts that are in their row's currency.
var moneyFields = []Field{fieldPrice, fieldAmount, "cash"}

func (p *plan) moneyColumn() *column {
	if i := slices.IndexFunc(p.columns, func(c *column) bool { return c.form == asMoney }); i >= 0 {
		return p.columns[i]
	}
	return nil
}

var (
	amountWithCurrency = regexp.MustCompile(`^([A-Za-z]{1,3}\$?) ?([\d.].*)$|^(.*\d) ?(\pL{1,3})$`)
	shortCurrencies    = map[string]string{
		"p": "GBX", "GBp": "GBX", "GBX": "GBX", "円": "JPY", "원": "KRW", "Rp": "IDR", "RM": "MYR",
		"US$": "USD", "HK$": "HKD", "NT$": "TWD", "A$": "AUD", "C$": "CAD", "S$": "SGD", "NZ$": "NZD", "R$": "BRL",
	}
)

// cutCurrency takes the currency off an amount such as "12.5p", "HK$3" or "3.10 EUR".
func cutCurrency(text string) (amount, code string) {
	if text == "" || isDigits(text[:1]) && isDigits(text[len(text)-1:]) {
		return text, ""
	}
	m := amountWithCurrency.FindStringSubmatch(text)
	if m == nil {
		return text, ""
	}
	name := m[1] + m[4]
	if _, err := currency.ParseISO(name); shortCurrencies[name] == "" && (err != nil || name != strings.ToUpper(name)) {
		return text, ""
	}
	return m[2] + m[3], cmp.Or(shortCurrencies[name], name)
}

var (
	// symbolsOf are the currency signs that only a few currencies use.
	symbolsOf = map[string]string{
		"GBP": "£", "EGP": "£", "EUR": "€", "JPY": "¥", "CNY": "¥", "INR": "₹", "KRW": "₩", "RUB": "₽", "THB": "฿", "PHP": "₱", "VND": "₫", "ILS": "₪", "TRY": "₺",
		"GBX": "", "ZAC": "", "ILA": "",
	}
	// usesDollarSign matches the codes of dollars, which end in D, and those of the pesos and the real.
	usesDollarSign = regexp.MustCompile(`^(..D|MXN|BRL|CLP|COP|ARS|UYU|DOP|MOP)$`)
)

func signFits(sign, code string) bool {
	if own, listed := symbolsOf[code]; listed || sign == "" {
		return sign == "" || sign == own
	}
	if sign == "$" {
		return usesDollarSign.MatchString(code)
	}
	return !slices.Contains(slices.Collect(maps.Values(symbolsOf)), sign)
}

// checkCurrency keeps a price in pence from being taken for one in pounds, or one in euros for either.
func (r *record) checkCurrency(row tables.Row) *Fault {
	c, given := r.plan.moneyColumn(), r.values[fieldCurrency].text
	if c == nil {
		return nil
	}
	if headed := r.plan.currency; headed != "" && headed != given {
		return r.fault(c.name, fmt.Errorf("the heading says %s and the currency is %.40s; correct either", headed, given))
	}
	text := row.Cell(c.index).Text
	amount, code := cutCurrency(plain(text))
	if sign := strings.TrimFunc(amount, func(r rune) bool { return !unicode.Is(unicode.Sc, r) }); signFits(sign, given) && cmp.Or(code, given) == given {
		return nil
	}
	return r.fault(c.name, fmt.Errorf("%.40q is not in %.40s, the row's currency; correct the currency, or give each row its own in a column", text, given))
}

package filings

import (
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
)

// ownership reads the SEC's Forms 3, 4 and 5, on which directors, officers and holders of 10% report their shares.
type ownership struct{}

var ownershipSchemas = []string{"X0206", "X0306", "X0508"}

func (ownership) recognises(d *document) bool { return d.root.name.Local == "ownershipDocument" }

func (ownership) read(d *document, f *filing) {
	root := d.root
	form, amended := strings.CutSuffix(root.text("documentType"), "/A")
	f.form, f.market, f.correction = "SEC Form "+root.text("documentType"), usa, amended
	if version := root.text("schemaVersion"); !slices.Contains(ownershipSchemas, version) {
		f.untested("the ownership form's schema", version, ownershipSchemas...)
	}
	f.issuer = issuer{name: oneLine(root.text("issuerName")), cik: paddedCIK(root.text("issuerCik")), ticker: ticker(root.text("issuerTradingSymbol"))}
	f.effective = f.day("the period of the report", root.text("periodOfReport"), yearFirst)
	for _, date := range root.all("transactionDate") {
		if form == "4" && date.content != "" { // its period is that of its first transaction, and its balances follow the last
			f.effective = max(f.effective, f.day("a transaction's date", date.content, yearFirst))
		}
	}
	signed := f.effective
	for _, date := range root.all("signatureDate") {
		signed = max(signed, f.day("a signature's date", date.content, yearFirst))
	}
	f.filed = usa.endOf(signed)
	if original := root.text("dateOfOriginalSubmission"); amended && original != "" {
		f.originalDay = f.day("the date of the original", original, yearFirst)
	}

	holder := readOwners(root, f)
	balances := readBalances(root, f, form == "4" && !amended)
	switch {
	case len(balances) == 0 && form == "3" && !amended:
		balances[""] = decimal.Zero
	case len(balances) == 0:
		f.say(importer.Skipped, "a form that reports no balance of shares, so the earlier holding stands")
	default:
		f.say(importer.Assumed, "a Form 3, 4 or 5 lists all of its filer's accounts; derivatives are left out, and unvested share awards may be in")
	}
	for _, letter := range slices.Sorted(maps.Keys(balances)) {
		holding := holder
		holding.Shares = events.Shares(decimal.Min(balances[letter], decimal.NewFromInt(events.MaxShares+1)).IntPart())
		f.classes = append(f.classes, class{letter: letter, holding: &holding})
	}
}

// readOwners names joint owners after the one with the lowest CIK, because their order differs from form to form.
func readOwners(root *element, f *filing) (holder line) {
	var lowest string
	for _, owner := range root.all("reportingOwner") {
		name, cik := edgarName(owner.text("rptOwnerName")), paddedCIK(owner.text("rptOwnerCik"))
		f.filers = append(f.filers, string(name), cik)
		if holder.Holder == "" || cik < lowest {
			holder.Holder, lowest = name, cik
		}
		if isYes(owner.text("isDirector")) || isYes(owner.text("isOfficer")) {
			holder.likely = events.Director
		}
	}
	if holder.Holder == "" {
		f.fail("the form has no reporting owner; download the whole filing again")
	}
	return holder
}

// An accountKey is how a form tells its accounts apart. Trusts often differ only in their footnotes.
type accountKey struct{ title, nature, footnotes string }

// An account is the rows of Table I that are about the same shares.
type account struct {
	accountKey
	rows []accountRow
}

type accountRow struct {
	change, balance decimal.Decimal
	explained       bool // the balance has a footnote, which may add shares from a plan or a transfer
}

func (a *account) balance() decimal.Decimal { return a.rows[len(a.rows)-1].balance }

// readBalances adds up each account's last balance, by class.
func readBalances(root *element, f *filing, running bool) map[string]decimal.Decimal {
	var accounts []*account
	traded := map[accountKey]*account{}
	var previous *account
	for _, e := range root.all("nonDerivativeTransaction", "nonDerivativeHolding") {
		key, row := keyOf(e), readAccountRow(e, f)
		if notCommon.MatchString(key.title) {
			f.say(importer.Skipped, "holdings of %.60q, which is not common stock", key.title)
			continue
		}
		a := traded[key]
		isTransaction := e.name.Local == "nonDerivativeTransaction"
		switch {
		case !isTransaction && a != nil && a.balance().Equal(row.balance): // the account's balance, said again
			continue
		case !isTransaction:
			accounts = append(accounts, &account{key, []accountRow{row}})
			continue
		case a == nil && previous != nil && previous.title == key.title && previous.nature == key.nature &&
			previous.balance().Add(row.change).Equal(row.balance): // the same account, with another footnote
			a = previous
		case a == nil:
			a = &account{accountKey: key}
			accounts = append(accounts, a)
		}
		a.rows = append(a.rows, row)
		traded[key], previous = a, a
	}
	balances := map[string]decimal.Decimal{}
	for _, a := range accounts {
		if running {
			a.check(f)
		}
		letter := classLetter(a.title)
		balances[letter] = balances[letter].Add(a.balance())
	}
	return balances
}

func keyOf(row *element) accountKey {
	key := accountKey{title: strings.ToLower(oneLine(row.text("securityTitle"))), nature: "direct"}
	if row.text("directOrIndirectOwnership") == "D" {
		return key
	}
	key.nature = "indirect " + strings.ToLower(oneLine(row.text("natureOfOwnership")))
	for _, footnote := range row.first("ownershipNature").all("footnoteId") {
		key.footnotes += footnote.attribute("id") + " "
	}
	return key
}

func readAccountRow(e *element, f *filing) accountRow {
	row := accountRow{
		change:    f.numberOrZero("a transaction's shares", e.text("transactionShares")),
		balance:   f.number("the balance of shares in a row of Table I", e.text("sharesOwnedFollowingTransaction")),
		explained: e.first("postTransactionAmounts").first("footnoteId") != nil,
	}
	if e.text("transactionAcquiredDisposedCode") == "D" {
		row.change = row.change.Neg()
	}
	return row
}

// check follows an account from balance to balance. Some filers print the day's last balance on each of its rows.
func (a *account) check(f *filing) {
	var before, change decimal.Decimal
	first, explained := true, false
	for i, row := range a.rows {
		change, explained = change.Add(row.change), explained || row.explained
		if i+1 < len(a.rows) && a.rows[i+1].balance.Equal(row.balance) {
			continue
		}
		if expected := before.Add(change); !first && !explained && expected.Sub(row.balance).Abs().GreaterThan(one) {
			f.disagree("the transactions take the %.60s holding from %s shares to %s, but its balance is printed as %s", a.nature, before, expected, row.balance)
		}
		before, change, first, explained = row.balance, decimal.Zero, false, false
	}
}

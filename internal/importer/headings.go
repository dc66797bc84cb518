package importer

// usualHeadings are the names under which publishers give a field. An earlier one outranks a later one, so a new name goes
// last: a file must keep its columns from one release to the next, or its events would get new ids.
var usualHeadings = map[Field]string{
	fieldSecurity: "subject, security id, security code, stock code, share code, code, ticker, symbol, isin, ticker symbol, secid, ts code, tckrsymb, " +
		"コード, 銘柄コード, 証券コード, 證券代號, 股票代號, 证券代码, 股票代码, 종목코드, код",
	fieldDate: "as of, as of date, trade date, report date, start date, start, day, trading date, traddt, timestamp, " +
		"日付, 日期, 交易日期, 일자, дата, datum",
	fieldEffective: "effective date",
	fieldIssued:    "shares outstanding, outstanding shares, issued shares, listed shares",
	fieldLimit:     "foreign limit, foreign ownership limit",
	fieldHolder: "holder name, shareholder, shareholder name, investor, investor name, holders name, shareholders name, name of shareholder, " +
		"beneficial owner, name of beneficial owner, 株主名, 氏名又は名称, 股东名称, 股東名稱, 주주명, акционер, aktionär",
	fieldCategory: "holder type, investor type, shareholder type, type",
	fieldShares: "shares held, number of shares, no. of shares, number of shares held, shares owned, shares beneficially owned, holding, locked shares, " +
		"所有株式数, 持株数, 持股数量, 持股数, 持有股數, 소유주식수, 解禁数量",
	fieldPercent:  "percentage, %, pct, stake",
	fieldLockup:   "lockup id",
	fieldExpires:  "expiry, expiry date, end date",
	fieldPrice:    "close, closing price, close price, close/last, clspric, 終値, 收盤價, 收盘价, 종가",
	fieldCurrency: "ccy",
	fieldName:     "security name, company name, issuer name",
	fieldIssuer:   "name",
	fieldRatio:    "split ratio, split, splits, stock splits, split factor, terms, factor",
	fieldNew:      "new shares, split to, to factor, numerator, shares after",
	fieldOld:      "old shares, split from, from factor, denominator, shares before",
	fieldAction:   "type, split type, action, event, event type, description",
	fieldAliases:  "alias, other names, also known as",
}

// actionHeadings are those of the dates of a corporate action.
var actionHeadings = map[Field]string{
	fieldEffective: "ex date, ex dividend date, ex div date, ex split date, ex rights date, effective date, execution date, split date, 権利落日, 除權息日期, 除权除息日",
	fieldDate:      "announcement date, announced, declaration date, declared, as of, as of date",
}

var floatHeadings = map[Field]string{
	fieldFreeFloat: "float, free float factor, free float ratio, free float weight, float factor, ff, ffw, iwf, " +
		"investable weight factor, investible weight factor, investability weight, investability factor, 浮動株比率, streubesitz",
	fieldFloatShares: "free float shares, floating shares, shares float, shares in free float",
}

var dividendHeadings = map[Field]string{
	fieldAmount:       "dividend, dividends, dividend amount, dividend per share, amount per share, dps, cash amount, cash dividend, gross amount, gross dividend",
	fieldDividendType: "type, distribution type",
}

var rateHeadings = map[Field]string{
	fieldCurrency: "ccy, currency code, iso code, char code, pair, currency pair, code, symbol, ticker",
	fieldBase:     "base currency, base ccy, from currency",
	fieldQuote:    "quote currency, quote ccy, to currency, counter currency, target currency",
	fieldUnits:    "unit, nominal, quantity",
	fieldUSD:      "usd per unit, usd rate, rate to usd, to usd, in usd, rate (usd), dollars",
	fieldPerUSD:   "units per usd, per dollar, rate per usd, currency per usd",
	fieldRate:     "exchange rate, fx rate, fx, spot, spot rate, mid, close, value",
}

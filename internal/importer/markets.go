package importer

import (
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
)

// A market is the exchanges of one time zone, by their ISO 10383 codes, with the end of the last one's closing auction.
type market struct {
	zone       calendar.Zone
	close      time.Duration
	exchanges  []calendar.Name
	currencies []string
}

func clockAt(hour, minute time.Duration) time.Duration { return hour*time.Hour + minute*time.Minute }

// lateClose is taken for a zone that is not listed. Few exchanges trade later.
const lateClose = 18 * time.Hour

var markets = []market{
	{"Australia/Sydney", clockAt(16, 15), []calendar.Name{"XASX"}, []string{"AUD"}},
	{"Asia/Tokyo", clockAt(15, 30), []calendar.Name{"XTKS"}, []string{"JPY"}},
	{"Asia/Seoul", clockAt(15, 30), []calendar.Name{"XKRX", "XKOS"}, []string{"KRW"}},
	{"Asia/Taipei", clockAt(13, 30), []calendar.Name{"XTAI", "ROCO"}, []string{"TWD"}},
	{"Asia/Shanghai", clockAt(15, 0), []calendar.Name{"XSHG", "XSHE"}, []string{"CNY"}},
	{"Asia/Hong_Kong", clockAt(16, 10), []calendar.Name{"XHKG"}, []string{"HKD"}},
	{"Asia/Manila", clockAt(15, 0), []calendar.Name{"XPHS"}, []string{"PHP"}},
	{"Asia/Singapore", clockAt(17, 16), []calendar.Name{"XSES"}, []string{"SGD"}},
	{"Asia/Kuala_Lumpur", clockAt(17, 0), []calendar.Name{"XKLS"}, []string{"MYR"}},
	{"Asia/Jakarta", clockAt(16, 15), []calendar.Name{"XIDX"}, []string{"IDR"}},
	{"Asia/Bangkok", clockAt(16, 40), []calendar.Name{"XBKK"}, []string{"THB"}},
	{"Asia/Kolkata", clockAt(15, 30), []calendar.Name{"XBOM", "XNSE"}, []string{"INR"}},
	{"Europe/Moscow", clockAt(18, 50), []calendar.Name{"XMOS"}, []string{"RUB"}},
	{"Africa/Johannesburg", clockAt(17, 0), []calendar.Name{"XJSE"}, []string{"ZAR", "ZAC"}},
	{"Europe/Berlin", clockAt(17, 35), []calendar.Name{"XETR"}, []string{"EUR", "CHF", "SEK", "NOK", "DKK", "PLN"}},
	{"Europe/Paris", clockAt(17, 35), []calendar.Name{"XPAR"}, nil},
	{"Europe/London", clockAt(16, 35), []calendar.Name{"XLON"}, []string{"GBP", "GBX"}},
	{"America/Sao_Paulo", clockAt(18, 0), []calendar.Name{"BVMF"}, []string{"BRL"}},
	{"America/New_York", clockAt(16, 0), []calendar.Name{"XNYS", "XNAS"}, []string{"USD"}},
	{"America/Toronto", clockAt(16, 0), []calendar.Name{"XTSE"}, []string{"CAD"}},
}

// currencyFixing is the London fixing, at which indices take their exchange rates.
var currencyFixing = market{zone: "Europe/London", close: clockAt(16, 0)}

// marketWith returns the first market that passes a test, or one with no zone.
func marketWith(test func(market) bool) market {
	if i := slices.IndexFunc(markets, test); i >= 0 {
		return markets[i]
	}
	return market{}
}

func marketOfExchange(name calendar.Name) market {
	return marketWith(func(m market) bool { return slices.Contains(m.exchanges, name) })
}

func marketOfCurrency(code string) market {
	return marketWith(func(m market) bool { return slices.Contains(m.currencies, code) })
}

func marketOfZone(zone calendar.Zone) market {
	if m := marketWith(func(m market) bool { return m.zone == zone }); m.zone != "" {
		return m
	}
	return market{zone: zone, close: lateClose}
}

package demo

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// The closes cover the June review, and the 60 trading days over which flows measures volume.
var firstClose, lastClose = calendar.MustDay("2024-06-03"), calendar.MustDay("2024-09-06")

type exchange struct {
	currency events.Currency
	closes   string // the time of day, in UTC
	holidays []string
}

var (
	london  = exchange{"GBX", "15:35:00", []string{"2024-08-26"}}
	newYork = exchange{"USD", "20:00:00", []string{"2024-06-19", "2024-07-04", "2024-09-02"}}
)

// A listing is where a security's invented closes start.
type listing struct {
	security events.SecurityID
	exchange exchange
	from     string // the day of its first close here, if that is after firstClose
	price    int64  // in hundredths of the currency
	volume   int64  // of a usual day
}

var listings = []listing{
	{"AIRCO", london, "", 3120_00, 260_000},
	{"BANKCO", london, "", 412_00, 5_200_000},
	{"BREWCO", london, "", 4475_00, 310_000},
	{"CHIPCO", london, "2024-06-04", 860_00, 640_000},
	{"MINECO", london, "", 2240_00, 85_000},
	{"PORTCO", london, "", 1185_00, 430_000},
	{"POWERCO", london, "", 1790_00, 1_500_000},
	{"SHOPCO", london, "", 655_00, 1_300_000},
	{"SOFTCO", london, "", 5830_00, 380_000},
	{"TELCO", london, "", 368_00, 3_100_000},
	{"CLOUDCO", newYork, "", 148_00, 4_600_000},
	{"MEDCO", newYork, "", 83_00, 2_400_000},
	{"ORBIT", newYork, "2024-07-10", 21_50, 3_800_000}, // the story has the first close, which decides its fast entry
}

// marketData returns the daily closes, and the rate of the pound. Each is a random walk from a fixed seed, so every run has the same.
func marketData() []string {
	var lines []string
	add := func(source, kind, subject string, day calendar.Day, at, data string) {
		lines = append(lines, fmt.Sprintf(`{"specversion":"1.0","id":"%s-%s","source":%q,"type":%q,"subject":%q,"time":"%sT%sZ","data":{%s}}`+"\n",
			subject, day, source, kind, subject, day, at, data))
	}
	dice := rand.NewPCG(2024, 9)
	// move changes a figure by up to so many basis points, either way.
	move := func(figure, most int64) int64 {
		return figure + figure*(int64(dice.Uint64()%uint64(2*most+1))-most)/10_000
	}
	listed, pound := slices.Clone(listings), int64(1_2740)
	for day := firstClose; day <= lastClose; day++ {
		if weekday := day.UTC().Weekday(); weekday == time.Saturday || weekday == time.Sunday {
			continue
		}
		pound = move(pound, 40)
		add("rates", "fx.fixed", "GBP", day, "15:00:00", fmt.Sprintf(`"usd":%q`, decimal.New(pound, -4).StringFixed(4)))
		for i, l := range listed {
			if day.String() < l.from || slices.Contains(l.exchange.holidays, day.String()) {
				continue
			}
			listed[i].price = move(l.price, 180)
			add("prices", "price.closed", string(l.security), day, l.exchange.closes, fmt.Sprintf(`"price":%q,"currency":%q,"volume":%d`,
				decimal.New(listed[i].price, -2).StringFixed(2), l.exchange.currency, move(l.volume, 4000)))
		}
	}
	return lines
}

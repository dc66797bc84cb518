package levels_test

import (
	"fmt"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// BenchmarkLevels folds and values a year of closes for 500 securities.
func BenchmarkLevels(b *testing.B) {
	const securities = 500
	m := &stillMarket{today: calendar.MustDay("2024-01-02")}
	for i := range securities {
		m.send(m.today, "security.registered", fmt.Sprint("S", i),
			`"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":%d,"free_float":"0.%d"`, 1e9+7919*i, 512195121951+i)
	}
	for last := m.today + 365; m.today < last; m.today++ {
		if m.today.IsWeekday() {
			m.send(m.today, "fx.fixed", "GBP", `"usd":"1.%d"`, 2000+m.count%997)
			for i := range securities {
				m.send(m.today, "price.closed", fmt.Sprint("S", i), `"price":"%d.%02d","currency":"GBX"`, 100+i, m.count%97)
			}
		}
	}
	log := scenario.Accept(b, m.feed.String())
	for b.Loop() {
		levelsOf(b, log, replay.Query{}, replay.IndexPart{})
	}
}

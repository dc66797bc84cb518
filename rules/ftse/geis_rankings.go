package ftse

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
)

var _ ranks.Ranker = (*series)(nil)

func (s *series) OnRanked(f func(ranks.Ranking)) { s.onRanked = f }

func (s *series) AdoptRanking(packed ranks.Ranking, ids []events.SecurityID) {
	levels, places := ranks.Unpack[ranking.Levels, ranking.Place](&packed, ids)
	s.keepRanking(packed.Region, ranking.Ranking{Levels: levels, Places: places})
}

// keepRanking makes a ranking its region's latest.
func (s *series) keepRanking(name events.Region, next ranking.Ranking) *ranking.Ranking {
	if s.Regions == nil {
		s.Regions = map[events.Region]*region{}
	}
	if s.Regions[name] == nil {
		s.Regions[name] = new(region)
	}
	r := s.Regions[name]
	r.Previous, r.Latest = r.Latest.Levels, next
	if s.onRanked != nil {
		packed := ranks.Ranking{Methodology: s.name, Region: name}
		ranks.Pack(&packed, &next.Levels, next.Places)
		s.onRanked(packed)
	}
	return &r.Latest
}

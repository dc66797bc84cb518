package projections

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// PlaceOf returns a security's place under a methodology on its exchange's current day,
// and whether that methodology divides its index by more than country.
func (b *Book) PlaceOf(id events.SecurityID, methodology events.Methodology) (place rules.Place, divided bool) {
	c, track, followed := peers{b}.Peer(b.methodology(methodology), id)
	if !followed {
		return place, false
	}
	country := c.Security.Profile(c.Now()).Country
	if placer, ok := track.(rules.Placer); ok {
		place, divided = placer.PlaceIn(c, country)
		for _, t := range b.securities[id].tracks {
			if t.Track == track {
				place.Segment = b.publishedSegment(t, place.Segment)
			}
		}
		return place, divided
	}
	return rules.Place{Country: country}, false
}

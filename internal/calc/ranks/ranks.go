// Package ranks carries the rankings of regions from one fold to another.
//
// A ranking is the only way in which a security's weight depends on the whole market. A fold that is given
// the rankings, each at the moment at which it was made, needs only the records of the securities asked about.
package ranks

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// A Ranking is one region's at one review, in bytes that only this build of the program can read.
type Ranking struct {
	// At is the midnight, at Exchange, whose decisions made it.
	At          time.Time
	Exchange    calendar.Name
	Methodology events.Methodology
	Region      events.Region
	Levels      []byte
	// Places are in buckets, by a hash of the security's id, so that one is found without decoding the rest.
	Places [][]byte
}

// A Ranker is a methodology that ranks regions.
type Ranker interface {
	// OnRanked has f called with each ranking as it is made. The fold fills in when that was.
	OnRanked(f func(Ranking))
	// AdoptRanking makes a ranking its region's latest, with at least the places of some securities.
	AdoptRanking(Ranking, []events.SecurityID)
}

const placesInBucket = 64

var valueCodec = codec.NewCodec()

func (r *Ranking) bucketOf(id events.SecurityID) int {
	return int(crc32.ChecksumIEEE([]byte(id))>>1) % len(r.Places)
}

// Pack stores a ranking's levels and places, which are plain data of the methodology's own types.
func Pack[Levels, Place any](r *Ranking, levels *Levels, places map[events.SecurityID]Place) {
	r.Places = make([][]byte, 1+len(places)/placesInBucket)
	var w codec.Writer
	var place Place
	for id := range places {
		bucket := &r.Places[r.bucketOf(id)]
		w.Bytes, place = *bucket, places[id]
		w.String(string(id))
		valueCodec.Write(&w, &place)
		*bucket = w.Bytes
	}
	w.Bytes = nil
	valueCodec.Write(&w, levels)
	r.Levels = w.Bytes
}

// Unpack returns the levels, and at least the places of some securities.
func Unpack[Levels, Place any](r *Ranking, ids []events.SecurityID) (levels Levels, places map[events.SecurityID]Place) {
	valueCodec.Read(&codec.Reader{Rest: r.Levels}, &levels)
	buckets := make([]int, len(ids))
	for i, id := range ids {
		buckets[i] = r.bucketOf(id)
	}
	slices.Sort(buckets)
	places = map[events.SecurityID]Place{}
	var place Place
	for _, bucket := range slices.Compact(buckets) {
		for in := (codec.Reader{Rest: r.Places[bucket]}); len(in.Rest) > 0; {
			id := events.SecurityID(in.Text())
			valueCodec.Read(&in, &place)
			places[id] = place
		}
	}
	return levels, places
}

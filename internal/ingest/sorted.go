package ingest

import (
	"iter"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
)

// SortedOffers are the events of some files, packed, in order of time. Ties are in the order of the files and their lines.
type SortedOffers struct {
	log        *FileLog // which holds the pages
	fileOfPage []int
	pieces     [][]packedOffer
	identities []uint64
}

func (s *SortedOffers) add(file int, p *piece) {
	s.log.pages = append(s.log.pages, p.page)
	s.fileOfPage = append(s.fileOfPage, file)
	s.pieces = append(s.pieces, p.offers)
	s.identities = append(s.identities, p.identities...)
}

// A PlacedOffer is an offer and where its file has it.
type PlacedOffer struct {
	Offer
	Place
}

// All yields the offers, which it unpacks on all cores.
func (s *SortedOffers) All() iter.Seq[PlacedOffer] {
	const atOnce = 512
	chunks := func(yield func([]packedOffer) bool) {
		for _, offers := range s.pieces {
			for chunk := range slices.Chunk(offers, atOnce) {
				if !yield(chunk) {
					return
				}
			}
		}
	}
	return func(yield func(PlacedOffer) bool) {
		for offers := range parallel.Map(chunks, s.unpack) {
			for _, offer := range offers {
				if !yield(offer) {
					return
				}
			}
		}
	}
}

func (s *SortedOffers) unpack(packed []packedOffer) []PlacedOffer {
	offers := make([]PlacedOffer, len(packed))
	for i, p := range packed {
		offer, line := readOffer(s.log.reader(p.entry), new(events.Event))
		offers[i] = PlacedOffer{offer, Place{s.fileOfPage[p.page], line}}
	}
	return offers
}

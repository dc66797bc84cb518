package screens

import (
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// telescoping returns classes of 20 shares, one of them free, with a vote for every k(k+1) shares from k = first.
// Since 1/k(k+1) is 1/k − 1/(k+1), the free votes come to 1/first − 1/(first+count).
func telescoping(first, count events.Count) (classes []shareClass, free exact.Fraction) {
	for k := first; k < first+count; k++ {
		classes = append(classes, shareClass{exact.Int(1), exact.Int(20), events.VotingRights{Votes: 1, PerShares: new(k * (k + 1))}})
	}
	return classes, exact.Int(count).Div(exact.Int(first * (first + count)))
}

func TestVotesAreExactForAsManyClassesAsAnEventMayHave(t *testing.T) {
	classes, want := telescoping(2, exactDenominators)
	if public, all := countVotes(classes); public.Cmp(want) != 0 || all.Cmp(want.Mul(exact.Int(20))) != 0 {
		t.Errorf("got %s of %s, want %s of twenty times that", public, all, want)
	}
}

func TestVotesOfAStoredListOfAnyLengthStaySmallNumbers(t *testing.T) {
	classes, want := telescoping(30_000_000, events.MaxListItems)
	public, all := countVotes(classes)
	if !public.Round(40).Equal(want.Round(40)) || all.Cmp(public.Mul(exact.Int(20))) != 0 {
		t.Errorf("got %s of %s, want %s of twenty times that", public.Round(40), all.Round(40), want.Round(40))
	}
	if text, _ := public.MarshalText(); len(text) > 3*roundedPlaces {
		t.Errorf("the sum takes %d digits", len(text))
	}
}

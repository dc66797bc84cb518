package importer

import (
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func TestAColumnOfNamesBesideHoldersNamesTheCompanyIfHoldersShareIt(t *testing.T) {
	for _, kind := range []Kind{Register, Holdings} {
		options := as(kind, today, "methodologies=ftse-uk", "calendar=XLON", "country=GB", "shares_in_issue=100")
		options.Register = true
		for rows, want := range map[string][]events.Text{
			"A,Acme,P,5\nA,Acme,Q,4\nB,Brew,P,3\n":                 {"Acme", "Brew"},
			"A,Jane,H1,5\nA,John,H2,4\nB,Jane,H1,3\n":              {"", ""},
			"A,Jane,H1,5\nA,John,H2,4\nB,Jane,H1,3\nB,Jane,H3,2\n": {"", ""},
			"A,Acme,P,5\n": {""},
			strings.ReplaceAll("A,N,P,5\nA,N,Q,4\n", "N", strings.Repeat("n", events.MaxTextBytes+1)): {""},
		} {
			r, unread := run(t, options, "security,name,holder,shares\n"+rows), run(t, options, "security,remark,holder,shares\n"+rows)
			var got []events.Text
			for _, e := range r.events {
				if listing := events.ListingOf(e.Data); listing != nil {
					got = append(got, listing.Name)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s of %.80q: got %q, want %q; told %s", kind, rows, got, want, r.told)
			}
			if !slices.EqualFunc(r.events, unread.events, func(a, b *events.Event) bool { return a.ID == b.ID }) {
				t.Errorf("%s of %.80q: the column of names changes an id", kind, rows)
			}
		}
	}
}

package importer

import "fmt"

const fieldFloatShares Field = "float_shares"

// floatFields give a free float as a count.
var floatFields = []field{{name: fieldFloatShares, form: asCount}, {name: fieldIssued, form: asCount}}

// floatPlaces are those to which the methodologies state a free float.
const floatPlaces = 12

// floatFromShares works out a free float that is given only as a count, and checks one that is given both ways.
func (im *Importer) floatFromShares(r *record) *Fault {
	switch free, issued := r.count(fieldFloatShares), r.count(fieldIssued); {
	case r.has(fieldFreeFloat):
		return im.checkStake(r, fieldFloatShares, fieldFreeFloat, issued)
	case issued == 0 || free > issued:
		return r.fault(fieldFloatShares, fmt.Errorf("%d shares cannot be the free float of %d in issue; correct either", free, issued))
	}
	r.values[fieldFreeFloat] = value{text: r.ratio(fieldFloatShares).DivRound(r.ratio(fieldIssued), floatPlaces).String()}
	return nil
}

package ftse

import "github.com/floatbook/floatbook/rules/internal/treatment"

// Treatment follows GEIS section 9 in both series. That section leaves the figures to a separate guide, so they are assumed.
func (s *series) Treatment() treatment.Treatment {
	return treatment.Treatment{
		Clauses: treatment.Clauses{
			CapitalChange: "GEIS 9.1", SharesUpdate: "GEIS 9.2", Offering: "GEIS 9.1, 9.2, 9.3",
			SpinOff: "GEIS 9.4", Suspension: "GEIS 9.5", Takeover: "GEIS 9.6", Dividend: "GEIS 10.1",
		},
		Buffer: &treatment.Buffer{Size: treatment.Assumed("1%"), UnbufferedMonths: treatment.Assumed("6")},
		OfferingTest: &treatment.OfferingTest{
			Value: treatment.Assumed("1000000000"), Part: treatment.Assumed("5%"), LeastValue: treatment.Assumed("250000000"),
		},
		Suspension: &treatment.Suspension{Days: treatment.Assumed("20"), NoticeDays: treatment.Assumed("20")},
	}
}

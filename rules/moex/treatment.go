package moex

import "github.com/floatbook/floatbook/rules/internal/treatment"

var _ treatment.Provider = (*methodology)(nil)

// Treatment cites no clause and assumes every figure, because the exchange's document covers the float alone.
func (m *methodology) Treatment() treatment.Treatment {
	return treatment.Treatment{
		Buffer: &treatment.Buffer{Size: treatment.Assumed("1%"), UnbufferedMonths: treatment.Assumed("6")},
		OfferingTest: &treatment.OfferingTest{
			Value: treatment.Assumed("1000000000"), Part: treatment.Assumed("5%"), LeastValue: treatment.Assumed("250000000"),
		},
		Suspension: &treatment.Suspension{Days: treatment.Assumed("20"), NoticeDays: treatment.Assumed("20")},
	}
}

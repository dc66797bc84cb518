package events

// IndexFactorSet gives a factor by which a member's value counts in one methodology's index, from its effective day.
// The factor is no part of the member's weight. It replaces the last one of its kind, and a factor of 1 ends it.
type IndexFactorSet struct {
	Methodology Methodology `json:"methodology"`
	Kind        FactorKind  `json:"kind"`
	Factor      Amount      `json:"factor"`
}

// Type implements [Data].
func (*IndexFactorSet) Type() Type { return "index_factor.set" }

// A FactorKind is the purpose of an index factor. A member's factors of different kinds are multiplied together.
type FactorKind string

// The kinds of index factor.
const (
	// CappingFactor holds a large member to the index's limit.
	CappingFactor FactorKind = "capping"
	// TransitionFactor takes a member into or out of the index in stages.
	TransitionFactor FactorKind = "transition"
)

// Choices lists the values.
func (FactorKind) Choices() []string { return choices(CappingFactor, TransitionFactor) }

package events

// The extension attributes that floatbook import writes. Neither is part of an event's meaning.
const (
	// SourceRowAttribute is the file and row from which the event was read, such as "holders.csv:12".
	SourceRowAttribute = "sourcerow"
	// InferredAttribute lists, separated by spaces, what the row did not state and the import worked out.
	// Another import of that row may work it out differently, and is a duplicate all the same.
	InferredAttribute = "inferred"
)

// What [InferredAttribute] can list.
const (
	InferredTime       = "time"
	InferredCategories = "categories" // of holders
	InferredName       = "name"       // of a security that is registered
)

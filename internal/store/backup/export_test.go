package backup

// The tests run real processors, which import this package, so they are outside it and need these.
const (
	MaxPageBytes = maxPageBytes
	MaxReadings  = maxReadings
	OpenSubject  = openSubject
)

var (
	KindNames = kindNames
	Each      = Copy.each
)

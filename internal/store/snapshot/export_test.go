package snapshot

import "github.com/floatbook/floatbook/internal/store/eventlog"

// The tests are in another package, because they use package replay, which imports this one.
const ManifestFile, RecordsFile = manifestFile, recordsFile

// SourceOf is Source for a reader that was made earlier.
func (c *Cache) SourceOf(log *eventlog.Reader) *Source {
	return &Source{Reader: log, cache: c, live: true}
}

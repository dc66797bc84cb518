package snapshot

import "github.com/floatbook/floatbook/internal/store/eventlog"

// The tests are in another package because they use replay, which imports this one.
const IndexFile, CopyFile = indexFile, copyFile

// SourceAt is [Cache.Source] for a reader that was opened earlier.
func (s *Cache) SourceAt(reader *eventlog.Reader) *Source {
	return &Source{Reader: reader, set: s, live: true}
}

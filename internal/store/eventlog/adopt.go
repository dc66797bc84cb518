package eventlog

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2"
)

// Adopt makes a log that has no records a copy of the one with the given id. Nothing else may be using it yet.
func (l *Log) Adopt(id ID) error {
	head, err := l.Head()
	if err != nil {
		return err
	}
	if head.Seq > 0 {
		return fmt.Errorf("log %s has records, so it cannot become log %s", l.id, id)
	}
	l.id = id
	return l.db.Set([]byte(idKey), []byte(id), pebble.Sync)
}

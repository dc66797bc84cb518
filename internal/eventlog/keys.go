package eventlog

import (
	"encoding/binary"
	"slices"

	"github.com/floatbook/floatbook/events"
)

// The key ranges, as docs/log-format.md lists them. Everything under "x" is
// disposable: losing it loses no fact, and no notice.
const (
	formatKey = "m/format"
	idKey     = "m/id"
	headKey   = "m/head"

	recordPrefix   = "r"
	identityPrefix = "i"
	outboxPrefix   = "o"

	securityIndexPrefix = "xs"
	marketIndexPrefix   = "xm"
	receiptPrefix       = "xr"
)

// numbered is a key that sorts by number within its prefix.
func numbered(prefix string, number uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, len(prefix)+8), prefix...), number)
}

func numberOf(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(key)-8:]) }

// Names hold no control characters, so a zero byte ends one.
func identityKey(ref events.Ref) []byte { return []byte(identityPrefix + ref.Source + "\x00" + ref.ID) }

func outboxRange(channel Channel) string { return outboxPrefix + string(channel) + "\x00" }

func securityRange(id events.SecurityID) string { return securityIndexPrefix + string(id) + "\x00" }

func receiptKey(digest Hash) []byte { return slices.Concat([]byte(receiptPrefix), digest[:]) }

// indexRange says which index lists a record. Ticks and rejections are in none.
func indexRange(record *events.Record) (prefix string, indexed bool) {
	switch record.Kind {
	case events.RecordConfigured, events.RecordResumed:
		return marketIndexPrefix, true
	case events.RecordAccepted:
		about, subject := record.Event.Type(), record.Event.Subject
		if target := record.Retracts; target != nil {
			about, subject = target.Type, target.Subject
		}
		if about.Scope() == events.OfSecurity {
			return securityRange(events.SecurityID(subject)), true
		}
		return marketIndexPrefix, true
	default:
		return "", false
	}
}

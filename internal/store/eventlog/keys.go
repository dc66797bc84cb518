package eventlog

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// The key ranges, as docs/log-format.md lists them. Everything under "x" is
// disposable: losing it loses no fact, and no notice.
const (
	formatKey   = "m/format"
	idKey       = "m/id"
	headKey     = "m/head"
	revisionKey = "m/revision"

	recordPrefix   = "r"
	identityPrefix = "i"
	runPrefix      = "j"
	filterPrefix   = "f"
	spanPrefix     = "k"
	listPrefix     = "l"
	outboxPrefix   = "o"

	receiptPrefix = "xr"
)

// numbered is a key that sorts by number within its prefix.
func numbered(prefix string, number uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, len(prefix)+8), prefix...), number)
}

func numberOf(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(key)-8:]) }

func outboxRange(channel Channel) string { return outboxPrefix + string(channel) + "\x00" }

// seriesEnd returns the first key past the range of a key's prefix or, in the outbox, of its channel.
func seriesEnd(key []byte) []byte {
	if channel, _, ended := bytes.Cut(key, []byte{0}); ended && bytes.HasPrefix(key, []byte(outboxPrefix)) {
		return slices.Concat(channel, []byte{1})
	}
	return []byte{key[0] + 1}
}

func receiptKey(digest Hash) []byte { return slices.Concat([]byte(receiptPrefix), digest[:]) }

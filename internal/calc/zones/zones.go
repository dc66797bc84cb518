// Package zones gives time zones from a table inside the binary.
//
// The standard library prefers the machine's own zone files, even to its embedded copy. A system
// update could then move a local midnight, and with it the day on which a fact was known.
package zones

import (
	_ "embed" // for the table
	"encoding/binary"
	"fmt"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"
)

//go:generate go run generate.go

// table has a line for each zone. generate.go describes its fields.
//
//go:embed zones.txt
var table string

// byName finds a zone by any of its names, in lower case. Each is built on first use.
var byName = sync.OnceValue(func() map[string]func() (*time.Location, error) {
	zones := map[string]func() (*time.Location, error){}
	for line := range strings.Lines(table) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		names, history, _ := strings.Cut(line, " ")
		for name := range strings.SplitSeq(names, ",") {
			zones[strings.ToLower(name)] = sync.OnceValues(func() (*time.Location, error) { return build(name, strings.Fields(history)) })
		}
	}
	zones["posixrules"] = zones["america/new_york"]
	return zones
})

// Load returns the zone with an IANA name. It also takes the other spellings that some
// machines' zone folders accept, such as posix/Asia/Taipei, because stored events may have them.
func Load(name string) (*time.Location, error) {
	key := path.Clean(strings.ToLower(name))
	for _, folder := range []string{"posix/", "right/"} {
		key = strings.TrimPrefix(key, folder)
	}
	zone, found := byName()[key]
	if !found {
		return nil, fmt.Errorf("%.40q is not a time zone; write an IANA name such as Asia/Taipei", name)
	}
	return zone()
}

// listedUntil is the year up to which a zone's rule is spelled out as changes.
// Go searches the changes, but past the last one it parses the rule again at every look-up.
const listedUntil = 2060

func build(name string, fields []string) (*time.Location, error) {
	rule, history := fields[0], make([]int64, len(fields)-1)
	for i, field := range fields[1:] {
		var err error
		if history[i], err = strconv.ParseInt(field, 10, 64); err != nil {
			return nil, err
		}
	}
	zone, err := locationOf(name, rule, history)
	if err != nil || len(history) == 1 {
		return zone, err
	}
	for at := time.Unix(history[len(history)-2], 0).In(zone); at.Year() < listedUntil; {
		_, end := at.ZoneBounds()
		if end.IsZero() {
			break
		}
		if !end.After(at) { // on the last day of a leap year, Go gives that day's start
			end = at.Add(24 * time.Hour)
		}
		at = end
		if _, offset := at.Zone(); int64(offset) != history[len(history)-1] {
			history = append(history, at.Unix(), int64(offset))
		}
	}
	return locationOf(name, rule, history)
}

// locationOf writes a zone's history in the format of RFC 8536, which is the only way to make a [time.Location] with one.
func locationOf(name, rule string, history []int64) (*time.Location, error) {
	var instants, indexes, offsets []byte
	indexOf := map[int64]byte{}
	for i, n := range history {
		if i%2 == 1 {
			instants = binary.BigEndian.AppendUint64(instants, uint64(n))
			continue
		}
		index, known := indexOf[n]
		if !known {
			index = byte(len(offsets) / offsetSize)
			offsets = append(binary.BigEndian.AppendUint32(offsets, uint32(n)), 0, 0)
		}
		// Go takes the first offset for the time before any change only if no change refers to it.
		if i > 0 {
			indexOf[n] = index
			indexes = append(indexes, index)
		}
	}
	data := append(header(0, 0, 0), header(len(indexes), len(offsets)/offsetSize, 1)...)
	data = append(append(append(data, instants...), indexes...), offsets...)
	return time.LoadLocationFromTZData(name, append(data, "\x00\n"+rule+"\n"...))
}

// offsetSize is the length of an offset with its two unused bytes, for summer time and the abbreviation.
const offsetSize = 6

func header(changes, offsets, abbreviationBytes int) []byte {
	const unused = 15 + 3*4 // reserved bytes, and the counts of indicators and leap seconds
	h := append([]byte("TZif2"), make([]byte, unused)...)
	for _, count := range []int{changes, offsets, abbreviationBytes} {
		h = binary.BigEndian.AppendUint32(h, uint32(count))
	}
	return h
}

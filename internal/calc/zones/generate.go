//go:build ignore

// This program writes zones.txt from the IANA Time Zone Database, as the Go distribution has it.
// A new table can move days that were published, so it is a new revision of the rules.
//
// A line has a zone's names, the POSIX rule that holds after its last change, its first offset
// from UTC in seconds, and then the Unix time and the new offset of each change.
package main

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	folder := filepath.Join(os.Getenv("GOROOT"), "lib", "time")
	archive := must(zip.OpenReader(filepath.Join(folder, "zoneinfo.zip")))
	names := map[string][]string{}
	for _, file := range archive.File {
		history := historyOf(must(fs.ReadFile(archive, file.Name)))
		names[history] = append(names[history], file.Name)
	}
	var lines []string
	for history, same := range names {
		lines = append(lines, strings.Join(same, ",")+" "+history+"\n")
	}
	slices.Sort(lines)
	release := regexp.MustCompile(`DATA=(\w+)`).FindSubmatch(must(os.ReadFile(filepath.Join(folder, "update.bash"))))[1]
	heading := fmt.Sprintf("# Written by generate.go from the IANA Time Zone Database %s, which is in the public domain.\n", release)
	if err := os.WriteFile("zones.txt", []byte(heading+strings.Join(lines, "")), 0o644); err != nil {
		log.Fatal(err)
	}
}

// historyOf reads the second, 64-bit part of a file in the format of RFC 8536.
func historyOf(file []byte) string {
	const headerSize = 44
	count := func(i int) int { return int(binary.BigEndian.Uint32(file[20+4*i:])) }
	file = file[headerSize+count(0)+count(1)+8*count(2)+5*count(3)+6*count(4)+count(5):]
	changes := count(3)
	instants, indexes, offsets := file[headerSize:], file[headerSize+8*changes:], file[headerSize+9*changes:]
	offset := func(index byte) int32 { return int32(binary.BigEndian.Uint32(offsets[6*int(index):])) }

	lines := strings.Split(string(file), "\n")
	history := fmt.Sprint(lines[len(lines)-2], " ", offset(0))
	for i := range changes {
		history += fmt.Sprint(" ", int64(binary.BigEndian.Uint64(instants[8*i:])), " ", offset(indexes[i]))
	}
	return history
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

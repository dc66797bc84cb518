package simulation

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// A fault is one kind of thing that goes wrong.
type fault string

const (
	powerLoss fault = "power loss" // the process ends, and the disk loses some or all of what was not synced
	kill      fault = "kill"       // the process ends, and what was not synced stays, still unsynced
	ioError   fault = "error"      // one call to the disk or the streams fails
)

// A site is a kind of step at which a fault can strike.
type site string

// The steps outside the disk.
const (
	receiving     site = "receiving"
	askingStreams site = "asking what the streams hold"
	notifying     site = "notifying"
	notified      site = "awaiting the streams' word"
	acknowledging site = "acknowledging"
	upgrading     site = "upgrading" // any step of a start that takes over an earlier revision's log
)

// A strike is a fault that happened.
type strike struct {
	fault      fault
	site       site
	recovering bool
}

func (s strike) String() string {
	if s.recovering {
		return fmt.Sprintf("%s in recovery, %s", s.fault, s.site)
	}
	return fmt.Sprintf("%s, %s", s.fault, s.site)
}

// The objects of the steps on the disk.
const (
	writeAhead = "the write-ahead log"
	table      = "a table"
	manifest   = "the manifest"
	folder     = "a folder"
)

func describe(op errorfs.Op) (verb, object string) {
	switch op.Kind {
	case errorfs.OpFileSync, errorfs.OpFileSyncData, errorfs.OpFileSyncTo:
		verb = "syncing"
	case errorfs.OpRemove, errorfs.OpRemoveAll:
		verb = "removing"
	default:
		verb = "writing"
		if op.Kind.ReadOrWrite() == errorfs.OpIsRead {
			verb = "reading"
		}
	}
	switch name := path.Base(op.Path); {
	case path.Ext(name) == ".log":
		return verb, writeAhead
	case path.Ext(name) == ".sst":
		return verb, table
	case strings.HasPrefix(name, "MANIFEST") || strings.HasPrefix(name, "marker."):
		return verb, manifest
	case slices.Contains([]string{"/", path.Dir(dataFolder), dataFolder, dataFolder + "/log"}, op.Path):
		return verb, folder
	}
	return verb, "another file"
}

package replay

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/projections"
)

// A Folder is the log in a data folder. It holds the folder's lock until it is closed.
type Folder interface {
	Source
	io.Closer
}

// OpenFolder opens the log in a data folder for reading. It fails while a processor has the folder open.
func OpenFolder(path string) (Folder, error) {
	log, err := snapshot.Read(path)
	if err != nil {
		return nil, err
	}
	return log, nil
}

// A RejectedLine is an event of a file that does not count, and the line on which it starts.
type RejectedLine struct {
	Line int
	*events.Rejection
}

// ReadEvents makes a log from a file of events, as "floatbook replay --events" does: in order of time, each known
// at its own time. The parameters, which may be nil, override the defaults. The events around a rejected one still count.
func ReadEvents(file io.Reader, parameters events.Parameters) (Source, []RejectedLine, error) {
	settings, err := projections.NewSettings(parameters)
	if err != nil {
		return nil, nil, err
	}
	if file, err = framing.RefuseOtherFiles(file); err != nil {
		return nil, nil, err
	}
	log, problems, err := ingest.FileReader{Settings: settings, Now: time.Now(), KeepBytes: true}.Read(file)
	if err != nil {
		return nil, nil, err
	}
	var rejected []RejectedLine
	for _, problem := range problems {
		rejected = append(rejected, RejectedLine{problem.Line, problem.Rejection})
	}
	return log, rejected, nil
}

// FromEvents is [ReadEvents] for events that a program has built. It fails if any is rejected, with an error that names the first.
func FromEvents(list []events.Event, parameters events.Parameters) (Source, error) {
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetEscapeHTML(false)
	for i, event := range list {
		if event.Data == nil {
			return nil, fmt.Errorf("the event at index %d has no Data; set it to one of the types of package events", i)
		}
		if err := encoder.Encode(event); err != nil {
			return nil, fmt.Errorf("the event at index %d cannot be encoded: %w", i, err)
		}
	}
	log, rejected, err := ReadEvents(&file, parameters)
	if len(rejected) > 0 {
		return nil, fmt.Errorf("the event at index %d is rejected: %w", rejected[0].Line-1, rejected[0].Rejection)
	}
	return log, err
}

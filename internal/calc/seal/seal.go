// Package seal completes the notices of the fold, which knows an event only by its place in the log.
package seal

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/floatbook/floatbook/events"
)

// Notice makes a notice from the fold ready to send: it names its causes and gives it its id. It returns the notice's JSON.
func Notice(n *events.Notice, refOf func(events.Seq) (events.Ref, error)) ([]byte, error) {
	if err := NameCauses(n.Data.Causes, refOf); err != nil {
		return nil, err
	}
	n.ID = ""
	content, err := json.Marshal(n)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(content)
	n.ID = fmt.Sprintf("%d-%x", n.Data.Sequence, digest[:8])
	// The notice's own id is the first in its JSON, and needs no escapes.
	return bytes.Replace(content, []byte(`"id":""`), []byte(`"id":"`+n.ID+`"`), 1), nil
}

// NameCauses reads from the log the identities of causes that the fold knows by their place.
func NameCauses(causes []events.Cause, refOf func(events.Seq) (events.Ref, error)) error {
	for i := range causes {
		ref, err := refOf(causes[i].Seq)
		if err != nil {
			return err
		}
		causes[i].Ref = ref
	}
	return nil
}

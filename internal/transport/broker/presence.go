package broker

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// presenceSubject is where a processor that runs alone says that it is there, and answers any that asks.
	presenceSubject = root + "processor"
	announceEvery   = time.Second
	// presenceLimit runs out only if a subscriber does not answer, such as a paused processor or one that reads all subjects.
	presenceLimit = 3 * time.Second
)

// ErrRival says that the streams are being served from another folder.
var ErrRival = errors.New("another processor is serving these streams")

// An Instance is one run of a processor.
type Instance struct {
	ID     string    `json:"id"`
	Host   string    `json:"host"`
	PID    int       `json:"pid"`
	Folder string    `json:"folder"`
	Since  time.Time `json:"since"`
}

// NewInstance describes this process, serving a folder.
func NewInstance(folder string) Instance {
	host, _ := os.Hostname() // it is only for people to read
	if whole, err := filepath.Abs(folder); err == nil {
		folder = whole
	}
	return Instance{rand.Text(), host, os.Getpid(), folder, time.Now().UTC()}
}

func (i Instance) String() string {
	return fmt.Sprintf("process %d on %.80q, from %.200q", i.PID, i.Host, i.Folder)
}

func (i Instance) asRival() error {
	return fmt.Errorf("%w (%s); stop one of the two, or run each with --cluster", ErrRival, i)
}

// CheckAlone returns ErrRival if a processor that runs alone answers. One that has died is known at once, by its closed connection.
func (c *Conn) CheckAlone(ctx context.Context) error {
	asking, cancel := context.WithTimeout(ctx, presenceLimit)
	defer cancel()
	answer, err := c.RequestWithContext(asking, presenceSubject, nil)
	var other Instance
	switch {
	case errors.Is(err, nats.ErrNoResponders) || errors.Is(err, context.DeadlineExceeded):
		return ctx.Err()
	case err == nil && json.Unmarshal(answer.Data, &other) == nil && other.ID != "":
		return other.asRival()
	}
	return err
}

// Announce makes the instance known until ctx ends. Should two be running, because they started
// together or the first was silent for a while, the earlier one is told to give way.
func (c *Conn) Announce(ctx context.Context, self Instance, giveWay func(error)) error {
	self.Since = time.Now().UTC()
	body, err := json.Marshal(self)
	if err != nil {
		return err
	}
	subscription, err := c.Subscribe(presenceSubject, func(message *nats.Msg) {
		var other Instance
		switch {
		case MayReplyTo(message.Reply):
			_ = message.Respond(body) // if this is lost, the announcements settle it
		case json.Unmarshal(message.Data, &other) != nil:
		case other.Since.After(self.Since) || other.Since.Equal(self.Since) && other.ID > self.ID:
			giveWay(other.asRival())
		}
	})
	if err != nil {
		return err
	}
	go func() {
		defer subscription.Unsubscribe() //nolint:errcheck // it fails only if the connection has gone, and it too
		for ticks := time.Tick(announceEvery); ; {
			_ = c.Publish(presenceSubject, body) // if this fails, the next announcement replaces it
			select {
			case <-ticks:
			case <-ctx.Done():
				return
			}
		}
	}()
	return nil
}

package processor

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// DefaultKeepEvents lets a week's older backups catch up too, should the last one prove useless.
const DefaultKeepEvents = 7 * 24 * time.Hour

const (
	lastBackupFile = "last-backup.json"
	// savedSubject is among those that only an operator may use.
	savedSubject = "floatbook.custody.saved"
	trimEvery    = time.Hour
)

// A SavedBackup is a backup that has been written and checked. A log restored from it needs only the messages after its position.
type SavedBackup struct {
	Log      eventlog.ID
	Position eventlog.Position
}

// Note leaves word of the backup in a data folder, for the processor that serves it next.
func (b SavedBackup) Note(folder string) error {
	text, err := json.Marshal(b)
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, lastBackupFile), text)
}

// Announce tells the running processors of the backup.
func (b SavedBackup) Announce(conn *broker.Conn) error {
	text, err := json.Marshal(b)
	if err != nil {
		return err
	}
	return errors.Join(conn.Publish(savedSubject, text), conn.Flush())
}

// startTrimming trims the stream of events now, after each backup, and as its messages grow old enough.
func (s *Service) startTrimming() error {
	announced := make(chan *nats.Msg, 16)
	subscription, err := s.conn.ChanSubscribe(savedSubject, announced)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(s.running)
	var trimming sync.WaitGroup
	s.closers = append(s.closers, func() error {
		_ = subscription.Unsubscribe() // it fails only if the connection has gone, and it too
		stop()
		trimming.Wait()
		return nil
	})
	trimming.Go(func() {
		var noteErr error
		for ticks := time.Tick(trimEvery); ; {
			if err := errors.Join(noteErr, s.trim(ctx)); err != nil && ctx.Err() == nil {
				s.logger.Warn("the stream of events could not be trimmed", zap.Error(err))
			}
			noteErr = nil
			select {
			case message := <-announced:
				noteErr = s.noteBackup(message.Data)
			case <-ticks:
			case <-ctx.Done():
				return
			}
		}
	})
	return nil
}

func (s *Service) noteBackup(text []byte) error {
	var saved SavedBackup
	if err := json.Unmarshal(text, &saved); err != nil || saved.Log != s.log.ID() {
		return err
	}
	return saved.Note(s.config.Folder)
}

// trim purges the messages that are in this log and in its last backup, and are older than KeepEvents.
func (s *Service) trim(ctx context.Context) error {
	text, err := os.ReadFile(filepath.Join(s.config.Folder, lastBackupFile))
	if s.config.KeepEvents <= 0 || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	var saved SavedBackup
	if err := json.Unmarshal(text, &saved); err != nil {
		return err
	}
	// The folder may have been given an older log, or another, since the note was left.
	taken := s.Status().Head.Position
	if saved.Log != s.log.ID() || taken.Sequence < saved.Position.Sequence || taken.Time.Before(saved.Position.Time) {
		return nil
	}
	first, err := s.conn.TrimEvents(ctx, broker.Position(saved.Position), time.Now().Add(-s.config.KeepEvents))
	if first > 0 && err == nil {
		s.logger.Info("trimmed the stream of events", zap.Uint64("first_kept", first))
	}
	return err
}

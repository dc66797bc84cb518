// Package eventlog stores the append-only log of records in Pebble. It is the only source of truth in a data folder.
//
// [Log.Append] writes a [Commit] in one synced batch: the records, the source and id of each event
// (by which duplicates are found), the outbox of notices to publish, and the position in the stream
// of events. A crash therefore keeps all of them or none. Each record has a hash that covers every
// record before it, and [Reader.Chain] checks them.
//
// One process at a time can open a log. Within it, [Log.NewReader] gives any goroutine a consistent
// view that does not hold up appends. docs/log-format.md describes the keys and values.
package eventlog

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/zap"
)

// Format is the version of the stored format that this release writes, and the newest that it reads.
const Format = 2

// Pebble raises a store to the format that it is opened with, and older releases could then not read it.
const pebbleFormat = pebble.FormatTableFormatV6

var (
	// ErrLocked says that a processor, or another command, has the log open.
	ErrLocked = errors.New("the log is in use by another floatbook process")
	// ErrNoLog says that a folder opened for reading holds no log.
	ErrNoLog = errors.New(`there is no log here; name the folder that "floatbook serve --data" was given`)
)

// An ID names a log and its copies.
type ID string

// Options says how to open a log. The zero value opens it for writing, and creates it if need be.
type Options struct {
	// ReadOnly neither creates nor changes a log. It still takes the lock.
	ReadOnly bool
	// Logger receives storage errors, at the Fatal level if Pebble cannot go on. The default writes to standard error.
	Logger *zap.Logger
	// FS stands in for the disk, to simulate crashes.
	FS vfs.FS
}

// A Log is an open log. Its own read methods may see an append
// that is not yet on disk; a [Reader] never does.
type Log struct {
	reader
	db     *pebble.DB
	lock   *pebble.Lock
	id     ID
	marker *shutdownMarker // nil if the log is read-only
	commit commitMarker
	// appending keeps a Reader from being made while Pebble shows a batch that it has yet to sync.
	appending sync.Mutex
	spare     []byte        // a buffer for the next append's pages
	batch     *pebble.Batch // kept for its memory, which Pebble's own pool loses at each collection of garbage
	format    uint64
}

// Open opens the log of a data folder.
func Open(folder string, options Options) (*Log, error) {
	log, err := open(folder, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", folder, Explain(err))
	}
	return log, nil
}

func open(folder string, options Options) (*Log, error) {
	disk := options.disk()
	dir := disk.PathJoin(folder, "log")
	if err := prepare(disk, dir, options.ReadOnly); err != nil {
		return nil, err
	}
	lock, err := pebble.LockDirectory(dir, disk)
	if _, unopened := errors.AsType[*fs.PathError](err); unopened {
		return nil, err
	} else if err != nil {
		return nil, ErrLocked
	}
	db, err := pebble.Open(dir, pebbleOptions(disk, lock, options))
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	log := &Log{reader: reader{db, &identityIndex{db: db, spanSize: defaultSpanSize}}, db: db, lock: lock}
	marker := shutdownMarkerIn(disk, dir)
	log.commit = commitMarkerIn(disk, dir)
	if err := cmp.Or(marker.check(log.reader), log.commit.check(log.reader)); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	if err := log.identify(options.ReadOnly); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	if !options.ReadOnly {
		log.marker = &marker
	}
	return log, nil
}

// prepare makes the log's folder or, for a reader, checks it without leaving a trace.
func prepare(disk vfs.FS, dir string, readOnly bool) error {
	if !readOnly {
		return makeDurably(disk, dir)
	}
	store, err := pebble.Peek(dir, disk)
	if errors.Is(err, fs.ErrNotExist) || (err == nil && !store.Exists) {
		return ErrNoLog
	}
	return err
}

func pebbleOptions(disk vfs.FS, lock *pebble.Lock, options Options) *pebble.Options {
	logger := options.Logger
	if logger == nil {
		logger = zap.Must(zap.NewProduction())
	}
	chosen := &pebble.Options{
		FS:                 disk,
		Lock:               lock,
		ReadOnly:           options.ReadOnly,
		FormatMajorVersion: pebbleFormat,
		Logger:             pebbleLogger{logger.Sugar()},
		// Pebble's default ends the process. The read that met the damage returns an error that can name the record.
		EventListener: &pebble.EventListener{DataCorruption: func(pebble.DataCorruptionInfo) {}},
		CacheSize:     48 << 20,
		MemTableSize:  16 << 20,
		// Each flush adds a small table to every series. Compacting them less often saves rewriting their neighbours.
		L0CompactionThreshold: 16,
		L0StopWritesThreshold: 48,
	}
	// Nearly every receipt that is looked up is new. The lower levels inherit the filter.
	chosen.Levels[0].FilterPolicy = bloom.FilterPolicy(10)
	chosen.Levels[0].BlockSize = pageSize
	chosen.Levels[0].Compression = func() *sstable.CompressionProfile { return sstable.MinLZCompression }
	// A table of one numbered series overlaps no older one, so it need not be merged with any.
	chosen.Experimental.SpanPolicyFunc = func(start []byte) (pebble.SpanPolicy, []byte, error) {
		return pebble.SpanPolicy{}, seriesEnd(start), nil
	}
	return chosen
}

// identify checks the format and reads the id, or writes both in a new log.
func (l *Log) identify(readOnly bool) error {
	stored, err := l.get([]byte(formatKey))
	switch {
	case err != nil:
		return err
	case stored == nil && readOnly:
		return ErrNoLog
	case stored == nil:
		l.id, l.format = ID(rand.Text()), firstFormat
		w := writer{batch: l.db.NewBatch()}
		w.set([]byte(formatKey), []byte(strconv.Itoa(firstFormat)))
		w.set([]byte(idKey), []byte(l.id))
		w.set([]byte(headKey), Head{}.encode())
		return errors.Join(w.commit(), w.batch.Close())
	}
	format, err := strconv.ParseUint(string(stored), 10, 64)
	if err != nil {
		return fmt.Errorf("the log's format is %.20q, which is not a version; restore a backup", stored)
	}
	if err := CheckFormat(format); err != nil {
		return err
	}
	id, err := l.get([]byte(idKey))
	l.id, l.format = ID(id), format
	return err
}

// CheckFormat refuses a format that is newer than this release's.
func CheckFormat(format uint64) error {
	if format > Format {
		return fmt.Errorf("the log has format %d and this release reads up to format %d; use a newer floatbook", format, Format)
	}
	return nil
}

// ID returns the id that the log was given when it was created.
func (l *Log) ID() ID { return l.id }

// Close closes the log and releases its lock.
func (l *Log) Close() error {
	if l.marker != nil {
		l.marker.write(l.reader)
		l.commit.close()
		l.flushWAL()
	}
	return errors.Join(l.db.Close(), l.lock.Close())
}

// flushWAL moves a long write-ahead log into tables, or the next opening would have to read it all.
func (l *Log) flushWAL() {
	const long, timeout = 2 << 20, 5 * time.Second
	if l.db.Metrics().WAL.Size < long {
		return
	}
	if flushed, err := l.db.AsyncFlush(); err == nil {
		select {
		case <-flushed:
		case <-time.After(timeout):
		}
	}
}

type pebbleLogger struct{ *zap.SugaredLogger }

func (p pebbleLogger) Infof(format string, args ...any) { p.Debugf(format, args...) }

// Fatalf must not return: Pebble would go on as if a failed commit had succeeded.
func (p pebbleLogger) Fatalf(format string, args ...any) {
	fault := fmt.Sprintf(format, args...)
	p.Fatalw("the log's storage failed; mend the disk or free some space, then start again", "error", fault)
	panic(fault)
}

package backup

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"

	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// Write writes a copy as JSON Lines. Only a copy that was sound to its end gets the last line, without which none is restored.
func Write(ctx context.Context, out io.Writer, c Copy) (Summary, error) {
	const chunk = 64 << 10
	digest := sha256.New()
	digested := io.MultiWriter(out, digest)
	var lines bytes.Buffer
	if err := encodeLine(&lines, firstLine{
		Floatbook: backupWord, Format: c.Format, Log: c.Log,
		Records: c.Head.Seq, Hash: c.Head.Hash, Recorded: c.Head.Recorded, Position: position(c.Head.Position),
	}); err != nil {
		return Summary{}, err
	}
	summary, err := c.each(ctx, func(entry Entry) error {
		if err := encodeEntry(&lines, entry); err != nil || lines.Len() < chunk {
			return err
		}
		_, err := lines.WriteTo(digested)
		return err
	})
	// After damage the sound records before it still go out, for whoever is looking into it.
	if _, writeErr := lines.WriteTo(digested); err == nil {
		err = writeErr
	}
	if err != nil {
		return Summary{}, err
	}
	if err := (line{Digest: (*eventlog.Hash)(digest.Sum(nil))}).encode(&lines); err != nil {
		return Summary{}, err
	}
	_, err = lines.WriteTo(out)
	return summary, err
}

func encodeEntry(out *bytes.Buffer, entry Entry) error {
	if err := recordLine(entry.Link).encode(out); err != nil {
		return err
	}
	for notice := range entry.notices() {
		if err := noticeLine(notice).encode(out); err != nil {
			return err
		}
	}
	return nil
}

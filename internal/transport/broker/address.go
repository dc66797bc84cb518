package broker

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
)

const addressFile = "server.json"

// An Address is how to reach the processor that has a data folder open. It holds no secret.
// A processor that was killed leaves its address behind, so trust it only while the log is locked.
type Address struct {
	URL string `json:"url"`
	Log string `json:"log"` // the log's id
}

// WriteAddress puts the address in a data folder, in one step.
func WriteAddress(folder string, address Address) error {
	text, err := json.Marshal(address)
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, addressFile), append(text, '\n'))
}

// ReadAddress returns the address in a data folder. If there is none, the error is fs.ErrNotExist.
func ReadAddress(folder string) (Address, error) {
	path := filepath.Join(folder, addressFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return Address{}, err
	}
	var address Address
	if err := json.Unmarshal(text, &address); err != nil {
		return Address{}, fmt.Errorf("%s: %w", path, err)
	}
	return address, nil
}

// ServesAnother reports whether the server's streams are known to be those of another log.
func (c *Conn) ServesAnother(ctx context.Context, log string) bool {
	owner, err := c.owner(ctx, EventsStream)
	return err == nil && owner != "" && owner != log
}

// RemoveAddress takes any address out of a data folder.
func RemoveAddress(folder string) error { return os.RemoveAll(filepath.Join(folder, addressFile)) }

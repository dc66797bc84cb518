// Package publicdata finds, for tests, the exchanges' data that the repository may not carry.
package publicdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns a file under FLOATBOOK_TEST_DATA, or skips the test, saying so, when that is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("FLOATBOOK_TEST_DATA")
	if folder == "" {
		t.Skipf("set FLOATBOOK_TEST_DATA to a folder that holds %s", name)
	}
	return filepath.Join(folder, name)
}

package broker

import (
	"errors"
	"syscall"
)

// Errorf ends the process on a fault of the disk, as the log does. The server would
// stay up, and refuse every message for that stream even after the disk was mended.
func (l serverLogger) Errorf(format string, args ...any) {
	for _, arg := range args {
		err, _ := arg.(error)
		if errno, _ := errors.AsType[syscall.Errno](err); errno == syscall.ENOSPC || errno == syscall.EDQUOT || errno == syscall.EIO || errno == syscall.EROFS {
			l.Fatalw("the streams' storage failed; mend the disk or free some space, then start again", "error", err.Error())
		}
	}
	l.SugaredLogger.Errorf(format, args...)
}

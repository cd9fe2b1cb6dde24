//go:build unix

package station

import (
	"os"
	"strconv"
	"syscall"
)

// detached gives the station a session of its own, out of reach of the terminal's
// hang-up. It keeps none of the shell's stray pipes or locks, which it would hold for hours.
func detached() *syscall.SysProcAttr {
	open, _ := os.ReadDir("/dev/fd")
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
	return &syscall.SysProcAttr{Setsid: true}
}

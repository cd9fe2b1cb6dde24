//go:build unix

package station

import "syscall"

// detached gives the station a session of its own, out of reach of the terminal's hang-up.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

package station

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// detached gives the station no console window, so that closing one does not end it.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.DETACHED_PROCESS | windows.CREATE_NEW_PROCESS_GROUP}
}

//go:build !linux

package station

import (
	"net"

	"fieldgauge/sessions/home"
)

func spareAddress(home.Home) *net.UnixAddr { return nil }

// isTrusted leaves it to the folder's permissions.
func isTrusted(*net.UnixConn) bool { return true }

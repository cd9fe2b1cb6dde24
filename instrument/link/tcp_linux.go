package link

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// boundUnacknowledged gives up on a peer that takes nothing for 4 s. Keep-alives
// stop while data waits, so a polled link would otherwise hang for minutes.
func boundUnacknowledged(_, _ string, conn syscall.RawConn) error {
	return conn.Control(func(fd uintptr) { _ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, 4000) })
}

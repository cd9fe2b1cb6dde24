package station

import (
	"crypto/sha256"
	"fmt"
	"net"
	"os"

	"golang.org/x/sys/unix"

	"fieldgauge/sessions/home"
)

// spareAddress is in Linux's abstract namespace (unix(7)), which needs no disk.
// It has no permissions either, so both ends ask who the other is.
func spareAddress(h home.Home) *net.UnixAddr {
	return &net.UnixAddr{Net: "unix", Name: fmt.Sprintf("@fieldgauge-%d-%.12x", os.Geteuid(), sha256.Sum256([]byte(h.Run)))}
}

// isTrusted reports whether the far end is this user, or root.
func isTrusted(conn *net.UnixConn) (trusted bool) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return false
	}
	_ = raw.Control(func(fd uintptr) {
		peer, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED)
		trusted = err == nil && (peer.Uid == 0 || int(peer.Uid) == os.Geteuid())
	})
	return trusted
}

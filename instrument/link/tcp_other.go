//go:build !linux

package link

import "syscall"

// boundUnacknowledged leaves the wait for a silent peer to the system, outside Linux.
func boundUnacknowledged(_, _ string, _ syscall.RawConn) error { return nil }

package link

import "golang.org/x/sys/unix"

// isExclusive reports whether a program has asked to have the port to itself.
// The kernel lets root in all the same.
func isExclusive(fd int) bool {
	exclusive, err := unix.IoctlGetUint32(fd, unix.TIOCGEXCL)
	return err == nil && exclusive != 0
}

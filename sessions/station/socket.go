package station

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"fieldgauge/sessions/home"
)

const socketName = "station.sock"

func socketPath(h home.Home) string { return filepath.Join(h.Run, socketName) }

// makeRunFolder makes the folder that keeps other users from the socket.
func makeRunFolder(h home.Home) error {
	err := os.MkdirAll(filepath.Dir(h.Run), 0o755)
	if err == nil {
		err = os.MkdirAll(h.Run, 0o700)
	}
	if err == nil {
		err = os.Chmod(h.Run, 0o700)
	}
	if err != nil {
		return fmt.Errorf("cannot make the station's folder %s: %w; set %s to a folder of yours", h.Run, home.Cause(err), home.Variable)
	}
	return nil
}

// atSocket calls use with an address for the socket. An address holds only
// about 100 bytes, so on Linux a deep folder is reached through its descriptor.
func atSocket(h home.Home, use func(*net.UnixAddr) error) error {
	const longestAddress = 100
	path := socketPath(h)
	if len(path) > longestAddress {
		if runtime.GOOS != "linux" {
			return fmt.Errorf("%s is too long for a socket; set %s to a shorter path", path, home.Variable)
		}
		folder, err := os.Open(h.Run)
		if err != nil {
			return err
		}
		defer folder.Close()
		path = filepath.Join("/proc/self/fd", strconv.Itoa(int(folder.Fd())), socketName)
	}
	return use(&net.UnixAddr{Net: "unix", Name: path})
}

func listen(h home.Home) (listener *net.UnixListener, err error) {
	_ = os.Remove(socketPath(h)) // left by a crash, if it is there
	err = atSocket(h, func(address *net.UnixAddr) (err error) {
		listener, err = net.ListenUnix("unix", address)
		return err
	})
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false)
	return listener, os.Chmod(socketPath(h), 0o600)
}

func dial(h home.Home) (conn *net.UnixConn, err error) {
	err = atSocket(h, func(address *net.UnixAddr) (err error) {
		conn, err = net.DialUnix("unix", nil, address)
		return err
	})
	return conn, err
}

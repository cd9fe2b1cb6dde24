//go:build unix

package sim

import (
	"context"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// ServeOnPseudoTerminal makes a simulator look like a serial port until ctx
// ends. It passes the port's path to ready.
func ServeOnPseudoTerminal(ctx context.Context, port *Port, ready func(path string) error) error {
	device, host, err := pty.Open()
	if err != nil {
		return err
	}
	defer device.Close()
	_, err = term.MakeRaw(int(host.Fd()))
	_ = host.Close()
	if err != nil {
		return err
	}
	fd := int(device.Fd())
	if err := unix.SetNonblock(fd, true); err != nil {
		return err
	}
	if err := ready(host.Name()); err != nil {
		return err
	}
	buffer := make([]byte, 16<<10)
	for ctx.Err() == nil {
		// The device end reports a hang-up while nobody has the port open.
		poll := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
		_, _ = unix.Poll(poll, int(usbInterval/time.Millisecond))
		unheard := poll[0].Revents&unix.POLLHUP != 0
		if unheard {
			time.Sleep(usbInterval)
		}
		if n, _ := unix.Read(fd, buffer); n > 0 {
			_ = port.Write(buffer[:n])
		}
		// As on a real wire, what nobody is there to take is lost.
		if n, _ := port.Read(buffer, 0); n > 0 && !unheard {
			_, _ = unix.Write(fd, buffer[:n])
		}
	}
	return nil
}

//go:build unix

package sim

import (
	"context"
	"slices"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// mostUnsent is how many bytes wait for a slow reader. A pseudo-terminal alone
// holds under half a second of the PTO's lines, which a busy computer overruns.
const mostUnsent = 512 << 10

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
	var unsent []byte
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
		if n, _ := port.Read(buffer, 0); unheard {
			unsent = unsent[:0]
		} else if len(unsent) < mostUnsent {
			unsent = append(unsent, buffer[:n]...)
		}
		if len(unsent) > 0 {
			n, _ := unix.Write(fd, unsent)
			unsent = slices.Delete(unsent, 0, max(n, 0))
		}
	}
	return nil
}

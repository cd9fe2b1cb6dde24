package link

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// TCPPrefix starts a port that is served over a network, as by ser2net.
const TCPPrefix = "tcp://"

// TCP is a Dialer for a raw TCP port, named as tcp://host:port.
type TCP string

func (t TCP) address() string {
	return strings.TrimSuffix(strings.TrimPrefix(string(t), TCPPrefix), "/")
}

// Check refuses a name that is not tcp://host:port.
func (t TCP) Check() error {
	host, port, err := net.SplitHostPort(t.address())
	if number, _ := strconv.Atoi(port); err != nil || host == "" || number < 1 || number > 65535 {
		return fmt.Errorf("%s needs a host and a port number, as in tcp://bridge.local:2000", string(t))
	}
	return nil
}

// Dial implements Dialer. A bridge that loses power says no goodbye, so the
// connection is probed, and is given up after about 4 s without an answer.
func (t TCP) Dial() (Conn, Status, error) {
	dialer := net.Dialer{Timeout: 2 * time.Second, KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: time.Second, Interval: time.Second, Count: 3}, Control: boundUnacknowledged}
	status := Status{Port: string(t)}
	conn, err := dialer.Dial("tcp", t.address())
	if err == nil {
		_ = conn.(*net.TCPConn).SetLinger(0) // commands not yet delivered must not arrive after we have given up
		return tcpConn{conn, t}, status, nil
	}
	cause := "it does not answer; check the address and the network"
	if _, unknown := errors.AsType[*net.DNSError](err); unknown {
		cause = "no host has that name"
	} else if errors.Is(err, syscall.ECONNREFUSED) {
		cause = "the connection is refused; is the bridge running, on that port?"
	}
	return nil, status, fmt.Errorf("cannot reach %s: %s", string(t), cause)
}

type tcpConn struct {
	net.Conn
	name TCP
}

func (c tcpConn) Read(p []byte, wait time.Duration) (int, error) {
	// A deadline already past would fail without looking for bytes.
	_ = c.SetReadDeadline(time.Now().Add(max(wait, time.Millisecond)))
	n, err := c.Conn.Read(p)
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, fmt.Errorf("the connection to %s was lost: waiting for it to come back", string(c.name))
	}
	return n, nil
}

func (c tcpConn) Write(p []byte) error {
	_ = c.SetWriteDeadline(time.Now().Add(writeTimeout))
	if _, err := c.Conn.Write(p); err != nil {
		return fmt.Errorf("cannot write to %s", string(c.name))
	}
	return nil
}

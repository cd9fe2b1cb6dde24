package link

import (
	"io"
	"time"
)

// claim has nothing to add on Windows, where opening a port is exclusive.
type claim struct{}

func (System) claim(string, string, bool) (claim, string, error) { return claim{}, "", nil }

func (claim) opened()        {}
func (claim) isPseudo() bool { return false }
func (claim) release()       {}

func (claim) write(port io.Writer, p []byte, _ time.Duration) error {
	_, err := port.Write(p)
	return err
}

func accessAdvice(string) string { return "close the program that has it open" }

func deviceNumber(string) (uint64, bool) { return 0, false }

//go:build unix

package terminal

import (
	"os"
	"os/signal"
	"syscall"
)

// enableEscapes has nothing to do where every terminal acts on them.
func enableEscapes(*os.File) {}

func watchSize() chan os.Signal {
	resized := make(chan os.Signal, 1)
	signal.Notify(resized, syscall.SIGWINCH)
	return resized
}

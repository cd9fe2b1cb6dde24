package terminal

import (
	"os"

	"github.com/muesli/termenv"
)

// enableEscapes asks an older Windows console to act on escape sequences.
func enableEscapes(out *os.File) {
	_, _ = termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(out))
}

// watchSize has no signal to go by; the next frame finds the new size.
func watchSize() chan os.Signal { return nil }

//go:build unix

package terminal

import "os"

// enableEscapes has nothing to do where every terminal acts on them.
func enableEscapes(*os.File) {}

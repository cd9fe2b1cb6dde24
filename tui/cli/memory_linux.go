package cli

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// releaseStartupPages unmaps the program's own read-only pages, much of which
// only the start-up of libraries for workbooks and reports has touched. Those
// that are needed come back from the page cache as they are used.
func releaseStartupPages() {
	program, _ := os.Executable()
	maps, _ := os.ReadFile("/proc/self/smaps") // without it, nothing is released
	var from, to uintptr
	ours := false
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		var access string
		if n, _ := fmt.Sscanf(line, "%x-%x %s", &start, &end, &access); n == 3 {
			from, to, ours = start, end, strings.HasPrefix(access, "r-") && strings.HasSuffix(line, " "+program+"\n")
		}
		// A mapping with pages of its own, as after relocation, would lose them.
		if size, found := strings.CutPrefix(line, "Anonymous:"); found && ours && strings.TrimSpace(size) == "0 kB" {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_DONTNEED)
		}
	}
}

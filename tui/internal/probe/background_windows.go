package probe

import "os"

func inBackground(*os.File) bool { return false }
